\ Names are percent-encoded. A row NAME%upper is the upper side of the row NAME.
Minimize
 obj_: + 1 unit%20cost - 0.3333333333333333 %C3%A9%5B1%2C2%5D
   + 2 %32nd + 0.1 %69nf
   + 1 e - 1 E1
   + 1 a|b - 2 %350%25
   + 3 %3Dx%3By + 0.001 Constant
   + 0.7 %62ounds - 7.25
Subject To
 obj: + 1 unit%20cost + 0.14285714285714285 E1 >= 1
 row%202: + 1 %C3%A9%5B1%2C2%5D + 0.14285714285714285 a|b <= 5
 range: + 1 %32nd + 0.14285714285714285 %350%25 >= 0.1
 range%upper: + 1 %32nd + 0.14285714285714285 %350%25 <= 0.7
 %2Beq: + 1 %69nf + 0.14285714285714285 %3Dx%3By = 2
 %66ree: + 1 e + 0.14285714285714285 Constant >= -1e+30
 scenario: + 1 E1 + 0.14285714285714285 %62ounds >= -0.3333333333333333
 scenario%upper: + 1 E1 + 0.14285714285714285 %62ounds <= 1000000000.1
Bounds
 unit%20cost free
 -inf <= %C3%A9%5B1%2C2%5D <= 9
 %32nd >= -1
 %69nf free
 e = 2.5
 -4 <= E1 <= -2
 0 <= a|b <= 1
 -3 <= %350%25 <= 0
 1 <= Constant <= 2
End
