array[1..3] of var 1..2: x;
array[1..3] of var bool: b;
constraint forall(i in 1..3)(x[i] = 2 <-> b[i]);
constraint sum(b) <= 1;
constraint x[1] + x[2] + x[3] <= 4;
