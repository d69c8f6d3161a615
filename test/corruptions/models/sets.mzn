var set of 1..2: S;
var set of 1..2: T;
array[1..2] of var bool: s;
array[1..2] of var bool: t;
constraint forall(j in 1..2)((j in S <-> s[j]) /\ (j in T <-> t[j]));
constraint forall(j in 1..2)(s[j] -> t[j]);
constraint S subset T;
