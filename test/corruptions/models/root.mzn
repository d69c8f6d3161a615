var 1..4: x;
var 1..4: y;
var 1..4: z;
constraint x < y;
constraint y < z;
constraint x <= 2;
constraint z != 1;
