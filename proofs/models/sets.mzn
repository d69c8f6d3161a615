% Theorem 15: set constraints beside their Boolean forms.
array[1..3] of var set of 1..2: S;
array[1..3, 1..2] of var 0..1: z;
constraint :: "subset" S[1] subset S[2];
constraint :: "card" card(S[3]) = 1;
constraint :: "subset.z" forall(j in 1..2)(z[1, j] <= z[2, j]);
constraint :: "card.z" z[3, 1] + z[3, 2] = 1;
constraint :: "channel" forall(i in 1..3, j in 1..2)(j in S[i] <-> z[i, j] = 1);
