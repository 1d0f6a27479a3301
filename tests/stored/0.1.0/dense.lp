Maximize
 obj: + 3 C1 + 5 C2 + 1
Subject To
 R1: + 1 C1 <= 4
 R2: + 2 C2 <= 12
 R3: + 3 C1 + 2 C2 <= 18
Bounds
End
