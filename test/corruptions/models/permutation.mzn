array[1..3] of var 1..3: x;
array[1..3] of var 1..3: y;
constraint forall(i, j in 1..3)(x[i] = j <-> y[j] = i);
constraint x[1] != x[2];
constraint x[1] = 1 -> x[2] = 3;
constraint y[1] = 1 -> y[3] = 2;
