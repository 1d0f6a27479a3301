Minimize
 obj: + 0 C1
Subject To
 R1: + 1 C1 >= 3
 R2: + 2 C1 <= 4
Bounds
 C1 free
End
