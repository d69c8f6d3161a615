var 0..2: x;
var 0..2: y;
var 0..3: z;
constraint x + y = z;
constraint x + y <= z;
constraint x <= z;
constraint 2 * x + y = 3 * z - 1 \/ x >= 0;
