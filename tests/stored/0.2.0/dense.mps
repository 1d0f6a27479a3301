NAME          PROBLEM
OBJSENSE
    MAX
ROWS
 N  OBJ
 L  R1
 L  R2
 L  R3
COLUMNS
    C1        OBJ       3
    C1        R1        1
    C1        R3        3
    C2        OBJ       5
    C2        R2        2
    C2        R3        2
RHS
    RHS       OBJ       -1
    RHS       R1        4
    RHS       R2        12
    RHS       R3        18
BOUNDS
ENDATA
