% Examples 1 and 10.
var -2..1: x1;
var -2..2: x2;
var -2..2: x3;
constraint :: "c1" x1 >= x2;
constraint :: "c2" x2 >= x3;
constraint :: "c3" x1 >= x3;
