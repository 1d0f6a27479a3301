* Names are percent-encoded. A row NAME%upper is the upper side of the row NAME.
NAME          PROBLEM
ROWS
 N  OBJ
 G  obj
 L  row%202
 G  range
 E  +eq
 G  free
 G  scenario
COLUMNS
    unit%20cost  OBJ       1
    unit%20cost  obj       1
    é[1,2]    OBJ       -0.3333333333333333
    é[1,2]    row%202   1
    2nd       OBJ       2
    2nd       range     1
    inf       OBJ       0.1
    inf       +eq       1
    e         OBJ       1
    e         free      1
    E1        OBJ       -1
    E1        obj       0.14285714285714285
    E1        scenario  1
    a|b       OBJ       1
    a|b       row%202   0.14285714285714285
    50%25     OBJ       -2
    50%25     range     0.14285714285714285
    =x;y      OBJ       3
    =x;y      +eq       0.14285714285714285
    Constant  OBJ       0.001
    Constant  free      0.14285714285714285
    %62ounds  OBJ       0.7
    %62ounds  scenario  0.14285714285714285
RHS
    RHS       OBJ       7.25
    RHS       obj       1
    RHS       row%202   5
    RHS       range     0.1
    RHS       +eq       2
    RHS       free      -1e+30
    RHS       scenario  -0.3333333333333333
RANGES
    RNG       range     0.6
    RNG       scenario  1000000000.4333334
BOUNDS
 FR BND       unit%20cost
 MI BND       é[1,2]
 UP BND       é[1,2]    9
 LO BND       2nd       -1
 FR BND       inf
 FX BND       e         2.5
 UP BND       E1        -2
 LO BND       E1        -4
 UP BND       a|b       1
 UP BND       50%25     0
 LO BND       50%25     -3
 UP BND       Constant  2
 LO BND       Constant  1
ENDATA
