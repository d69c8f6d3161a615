int: n;
int: h;
array[1..n] of int: d;
array[1..n] of var 0..h: s;
constraint :: "step" forall(i in 1..n - 1)(s[i] + d[i] <= s[i + 1]);
constraint :: "goal" forall(i, j in 1..n where i < j)(s[i] <= s[j]);
solve satisfy;
