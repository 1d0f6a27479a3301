NAME          PROBLEM
 XL unit%20cost  obj
 XU é[1,2]    row%202
 XL 2nd       range
 XL inf       +eq
 UL E1        _dummy_
 UL 50%25     _dummy_
 XL %62ounds  scenario
ENDATA
