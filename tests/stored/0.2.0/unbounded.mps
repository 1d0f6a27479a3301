NAME          PROBLEM
ROWS
 N  OBJ
 E  R1
COLUMNS
    C1        OBJ       -1
    C2        R1        1
RHS
    RHS       R1        1
BOUNDS
ENDATA
