% Each rule of "direct" follows from constraints that form a cycle, so no theorem of the paper applies.
var 1..3: a;
var 1..3: b;
var 1..3: c;
var 1..4: d;
var 1..4: e;
var 1..4: f;
constraint :: "up" a <= b /\ a <= c /\ b + c <= d + 2;
constraint :: "down" e <= d /\ f <= d /\ a + 4 <= e + f;
constraint :: "direct" a = 3 -> d = 4;
