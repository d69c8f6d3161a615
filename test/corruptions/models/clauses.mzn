var 1..2: x;
var 1..3: y;
var bool: p;
var bool: q;
constraint p \/ x < y;
constraint q \/ x < y;
constraint p \/ x <= y;
