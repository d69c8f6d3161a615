var set of 1..2: S;
var set of 1..2: T;
var set of 1..2: U;
constraint S subset T;
constraint T subset U;
constraint S subset U;
constraint card(S) >= 1;
constraint card(U) >= 1;
