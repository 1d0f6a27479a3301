\ The column Constant, fixed at 1, carries the constant of the objective.
Maximize
 obj: + 3 C1 + 5 C2 + 1 Constant
Subject To
 R1: + 1 C1 <= 4
 R2: + 2 C2 <= 12
 R3: + 3 C1 + 2 C2 <= 18
Bounds
 Constant = 1
End
