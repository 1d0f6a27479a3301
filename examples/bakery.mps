* A day's plan for a bakery: the most profit from the oven, the flour, the butter and the staff.
* At least 40 loaves are ordered, and no more than 200 croissants can be sold.
NAME bakery
OBJSENSE
    MAX
ROWS
 N  profit
 L  oven
 L  flour
 L  butter
 L  labour
COLUMNS
    loaves      profit  2.5    oven    2
    loaves      flour   0.5    labour  2
    baguettes   profit  1.5    oven    1
    baguettes   flour   0.25   labour  2
    croissants  profit  2.5    oven    1
    croissants  flour   0.05   labour  3
    croissants  butter  0.03
    cakes       profit  12     oven    8
    cakes       flour   0.4    labour  15
    cakes       butter  0.2
RHS
    limits      oven    600    flour   120
    limits      butter  10     labour  1300
BOUNDS
 LO limits      loaves      40
 UP limits      croissants  200
ENDATA
