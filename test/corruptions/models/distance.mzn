var 1..3: x;
var 1..3: y;
var 0..2: d;
constraint d = abs(x - y);
constraint abs(y - x) = d;
constraint max(x, y) >= 2;
constraint max(x, y) + 1 >= 3;
