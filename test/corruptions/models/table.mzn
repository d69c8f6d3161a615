include "globals.mzn";
var 1..3: x;
var 1..3: y;
var 1..3: z;
constraint table([x, y], [|1, 2|1, 3|2, 3|]);
constraint z = [3, 1, 2][y];
constraint x < y;
constraint z != y;
