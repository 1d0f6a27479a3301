NAME          PROBLEM
ROWS
 N  OBJ
 G  R1
 L  R2
COLUMNS
    C1        R1        1
    C1        R2        2
RHS
    RHS       R1        3
    RHS       R2        4
BOUNDS
 FR BND       C1
ENDATA
