include "globals.mzn";
array[1..3] of var 1..3: x;
constraint all_different(x) :: domain;
constraint x[1] != x[3];
constraint all_different([x[1], x[2]]);
