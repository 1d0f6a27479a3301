Minimize
 obj: - 1 C1 + 0 C2
Subject To
 R1: + 1 C2 = 1
Bounds
End
