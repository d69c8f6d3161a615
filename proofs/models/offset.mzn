% Example 9.
var 0..5: x1;
var 0..5: x2;
constraint :: "c1" x2 = x1 + 2;
constraint :: "c2" x1 != x2;
