\ Names are percent-encoded. A row NAME%upper is the upper side of the row NAME.
\ The column Constant_, fixed at 1, carries the constant of the objective.
Minimize
 obj_: + 1 unit%20cost - 0.3333333333333333 %C3%A9%5B1%2C2%5D
   + 2 %32nd + 0.1 %69nf
   + 1 %65 - 1 %451
   + 1 a%7Cb - 2 %350%25
   + 3 %3Dx%3By + 0.001 Constant
   + 0.7 %62ounds - 7.25 Constant_
Subject To
 obj: + 1 unit%20cost + 0.14285714285714285 %451 >= 1
 row%202: + 1 %C3%A9%5B1%2C2%5D + 0.14285714285714285 a%7Cb <= 5
 range: + 1 %32nd + 0.14285714285714285 %350%25 >= 0.1
 range%upper: + 1 %32nd + 0.14285714285714285 %350%25 <= 0.7
 %2Beq: + 1 %69nf + 0.14285714285714285 %3Dx%3By = 2
 %66ree: + 1 %65 + 0.14285714285714285 Constant >= -1e+30
 %73cenario: + 1 %451 + 0.14285714285714285 %62ounds >= -0.3333333333333333
 %73cenario%upper: + 1 %451 + 0.14285714285714285 %62ounds <= 1000000000.1
Bounds
 unit%20cost free
 -inf <= %C3%A9%5B1%2C2%5D <= 9
 %32nd >= -1
 %69nf free
 %65 = 2.5
 -4 <= %451 <= -2
 0 <= a%7Cb <= 1
 -3 <= %350%25 <= 0
 1 <= Constant <= 2
 Constant_ = 1
End
