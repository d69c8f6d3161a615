var 1..3: x;
array[1..3] of var bool: b;
var 1..3: y;
constraint forall(i in 1..3)(x = i <-> b[i]);
constraint x <= y;
constraint b[3] -> y = 3;
constraint b[1] + b[2] + b[3] = 1;
