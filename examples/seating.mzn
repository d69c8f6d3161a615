% n guests in a row of n seats, stated from two viewpoints.
int: n;
array[1..n] of var 1..n: seat;   % the seat of each guest
array[1..n] of var 1..n: guest;  % the guest in each seat

constraint :: "link" forall(g, s in 1..n)(seat[g] = s <-> guest[s] = g);
constraint :: "apart" forall(g, h in 1..n where g < h)(seat[g] != seat[h]);
constraint :: "total" sum(seat) <= n * (n + 1) div 2;

solve :: int_search(seat, first_fail, indomain_min) satisfy;
