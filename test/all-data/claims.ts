/**
 * True claims of redundancy for all data, in spellings other than the paper's. They were written without regard to how
 * the prover works. In each, the item `goal` is redundant under `ideal`, on `data` and on all data that is like it.
 */
export interface Claim {
  readonly name: string;
  readonly model: string;
  readonly data: string;
}

export function claim(name: string, data: string, text: string): Claim {
  return {
    name,
    data,
    model: `include "globals.mzn";\n${text.replace("GOAL", 'constraint :: "goal"')}\nsolve satisfy;`,
  };
}

export const CLAIMS: readonly Claim[] = [
  claim(
    "seats from 0",
    "n=4",
    `int: n; set of int: P = 0..n-1; array[P] of var P: seat; array[P] of var P: guest;
    constraint forall(s, g in P)(g = guest[s] <-> s = seat[g]);
    GOAL forall(a in P, b in a+1..n-1)(seat[b] != seat[a]);`,
  ),
  claim(
    "two enums and inverse",
    "W={a,b,c};T={p,q,r}",
    `enum W; enum T; array[W] of var T: task; array[T] of var W: worker;
    constraint inverse(task, worker);
    GOAL forall(u, v in T where u != v)(worker[u] != worker[v]);`,
  ),
  claim(
    "helper predicates on arrays",
    "n=3",
    `int: n; array[1..n] of var 1..n: p; array[1..n] of var 1..n: q;
    predicate pairwise(array[int] of var int: a) = forall(i, j in index_set(a) where i < j)(a[i] != a[j]);
    predicate dual(array[int] of var int: a, array[int] of var int: b) = forall(i in index_set(a), j in index_set(b))((a[i] = j) = (b[j] = i));
    constraint dual(p, q); GOAL pairwise(q);`,
  ),
  claim(
    "channel as two implications",
    "n=3",
    `int: n; array[1..n] of var 1..n: x; array[1..n] of var 1..n: y;
    constraint forall(i, j in 1..n)(x[i] = j -> y[j] = i);
    constraint forall(i, j in 1..n)(x[i] != j -> y[j] != i);
    GOAL forall(i in 2..n, j in 1..i-1)(x[i] - x[j] != 0);`,
  ),
  claim(
    "pairs under all_different",
    "n=3;k=4",
    `int: n; int: k; array[1..n] of var 1..k: c;
    constraint all_different(c); GOAL forall(i in 1..n-1)(c[i] != c[i+1]);`,
  ),
  claim(
    "latin square rows by slices",
    "n=3",
    `int: n; array[1..n, 1..n] of var 1..n: q; array[1..n, 1..n] of var 1..n: col;
    constraint forall(r in 1..n)(inverse(q[r, ..], col[r, ..]));
    GOAL forall(r, a, b in 1..n where a < b)(q[r, a] != q[r, b]);`,
  ),
  claim(
    "one colour, with bool2int",
    "V={a,b,c};k=3",
    `enum V; int: k; array[V] of var 0..k-1: colour; array[0..k-1, V] of var bool: has;
    constraint forall(v in V, c in 0..k-1)(has[c, v] = (colour[v] = c));
    GOAL forall(v in V)(1 = sum([bool2int(has[c, v]) | c in 0..k-1]));`,
  ),
  claim(
    "at least one, by exists",
    "n=3;m=3",
    `int: n; int: m; array[1..n] of var 1..m: x; array[1..n, 1..m] of var bool: b;
    constraint forall(i in 1..n, j in 1..m)(b[i, j] <-> x[i] = j);
    GOAL forall(i in 1..n)(exists(b[i, ..]));`,
  ),
  claim(
    "0..1 flags by bool2int",
    "n=3;m=3",
    `int: n; int: m; array[1..n] of var 1..m: x; array[1..n, 1..m] of var 0..1: f;
    constraint forall(i in 1..n, j in 1..m)(f[i, j] = bool2int(x[i] = j));
    GOAL forall(i in 1..n)(sum(row(f, i)) = 1);`,
  ),
  claim(
    "flags defined in the declaration",
    "n=3;m=3",
    `int: n; int: m; array[1..n] of var 1..m: x;
    array[1..n, 1..m] of var bool: b = array2d(1..n, 1..m, [x[i] = j | i in 1..n, j in 1..m]);
    GOAL forall(i in 1..n, j, k in 1..m where j < k)(not (b[i, j] /\\ b[i, k]));`,
  ),
  claim(
    "edges as a data matrix",
    "n=3;k=3;edge=[|1,2|2,3|]",
    `int: n; int: k; array[int, 1..2] of 1..n: edge;
    array[1..n] of var 1..k: c; array[1..n, 1..k] of var bool: b;
    constraint forall(v in 1..n, j in 1..k)(c[v] = j <-> b[v, j]);
    constraint forall(e in index_set_1of2(edge))(c[edge[e, 1]] != c[edge[e, 2]]);
    GOAL forall(e in index_set_1of2(edge), j in 1..k)(not b[edge[e, 1], j] \\/ not b[edge[e, 2], j]);`,
  ),
  claim(
    "edges as adjacency sets",
    "n=3;k=3;adj=[{2},{3},{}]",
    `int: n; int: k; array[1..n] of set of 1..n: adj;
    array[1..n] of var 1..k: c; array[1..k] of var set of 1..n: class;
    constraint forall(v in 1..n, j in 1..k)(v in class[j] <-> c[v] = j);
    constraint forall(v in 1..n, w in adj[v])(c[v] != c[w]);
    GOAL forall(j in 1..k, v in 1..n, w in adj[v])(v in class[j] -> not (w in class[j]));`,
  ),
  claim(
    "conflicts as a Boolean matrix",
    "n=3;t=3;clash=[|false,true,false|false,false,true|false,false,false|]",
    `int: n; int: t; array[1..n, 1..n] of bool: clash;
    array[1..n] of var 1..t: slot; array[1..n, 1..t] of var 0..1: at;
    constraint forall(e in 1..n, s in 1..t)(slot[e] = s <-> at[e, s] = 1);
    constraint forall(e, f in 1..n where e < f)(if clash[e, f] then slot[e] != slot[f] endif);
    GOAL forall(s in 1..t, e, f in 1..n where clash[e, f] /\\ e < f)(at[e, s] + at[f, s] <= 1);`,
  ),
  claim(
    "disjoint by int_set_channel",
    "n=3;m=2",
    `int: n; int: m; array[1..n] of var 1..m: bin; array[1..m] of var set of 1..n: load;
    constraint int_set_channel(bin, load);
    GOAL forall(a, b in 1..m where a < b)(disjoint(load[a], load[b]));`,
  ),
  claim(
    "all_disjoint over enums",
    "P={a,b,c};G={g,h}",
    `enum P; enum G; array[P] of var G: team; array[G] of var set of P: members;
    constraint forall(g in G, p in P)(p in members[g] <-> g = team[p]);
    GOAL all_disjoint(members);`,
  ),
  claim(
    "cardinality from a count",
    "n=3;m=2;cap=[2,1]",
    `int: n; int: m; array[1..m] of int: cap;
    array[1..n] of var 1..m: x; array[1..m] of var set of 1..n: S;
    constraint forall(i in 1..n, j in 1..m)(x[i] = j <-> i in S[j]);
    constraint forall(j in 1..m)(sum(i in 1..n)(x[i] = j) <= cap[j]);
    GOAL forall(j in 1..m)(cap[j] >= card(S[j]));`,
  ),
  claim(
    "weighted load on both sides",
    "n=3;m=2;w=[2,1,3];c=4",
    `int: n; int: m; array[1..n] of int: w; int: c;
    array[1..n] of var 1..m: x; array[1..m, 1..n] of var bool: b;
    constraint forall(i in 1..n, j in 1..m)(b[j, i] <-> x[i] = j);
    constraint forall(j in 1..m)(sum(i in 1..n)(w[i] * b[j, i]) <= c);
    GOAL forall(k in 1..m)(sum(t in 1..n where x[t] = k)(w[t]) <= c);`,
  ),
  claim(
    "count through flags",
    "n=3;m=2;most=2",
    `int: n; int: m; int: most; array[1..n] of var 1..m: x; array[1..n, 1..m] of var bool: b;
    constraint forall(i in 1..n, j in 1..m)(b[i, j] <-> x[i] = j);
    constraint forall(j in 1..m)(sum(col(b, j)) <= most);
    GOAL forall(j in 1..m)(count(i in 1..n)(x[i] = j) <= most);`,
  ),
  claim(
    "set and Booleans",
    "n=3;k=2",
    `int: n; int: k; var set of 1..n: s; array[1..n] of var bool: b;
    constraint link_set_to_booleans(s, b); constraint sum(b) = k; GOAL card(s) = k;`,
  ),
  claim(
    "subset and Booleans",
    "n=3",
    `int: n; var set of 1..n: s; var set of 1..n: t; array[1..n] of var bool: a; array[1..n] of var bool: b;
    constraint forall(i in 1..n)((a[i] <-> i in s) /\\ (b[i] <-> i in t));
    constraint forall(i in 1..n)(a[i] -> b[i]); GOAL s subset t;`,
  ),
  claim(
    "queens from 0, diagonals as pairs",
    "n=4",
    `int: n; set of int: R = 0..n-1; array[R] of var R: q; array[R, R] of var bool: on;
    constraint forall(r, c in R)(on[r, c] <-> q[r] = c);
    predicate safe(int: d, var int: a, var int: b) = a != b /\\ a + d != b /\\ a - d != b;
    constraint forall(r, s in R where r < s)(safe(s - r, q[r], q[s]));
    GOAL forall(r, c in R, d in 1..n-1 where r + d < n /\\ c + d < n)(on[r, c] -> not on[r + d, c + d]);`,
  ),
  claim(
    "queens, diagonals by all_different",
    "n=4",
    `int: n; array[1..n] of var 1..n: q; array[1..n, 1..n] of var 0..1: z;
    constraint forall(i, j in 1..n)(z[i, j] = 1 <-> q[i] = j);
    constraint all_different([q[i] + i | i in 1..n]);
    GOAL forall(k in 2..2*n)(sum(i in max(1, k-n)..min(n, k-1))(z[i, k-i]) <= 1);`,
  ),
  claim(
    "columns at most once",
    "n=3;m=4",
    `int: n; int: m; array[1..n] of var 1..m: x; array[1..n, 1..m] of var bool: b;
    constraint forall(i in 1..n, j in 1..m)(b[i, j] <-> x[i] = j);
    constraint forall(i, k in 1..n where i != k)(x[i] != x[k]);
    GOAL forall(j in 1..m)(sum(i in 1..n)(b[i, j]) < 2);`,
  ),
  claim(
    "pairs from the columns",
    "n=3;m=4",
    `int: n; int: m; array[1..n] of var 1..m: x; array[1..n, 1..m] of var bool: b;
    constraint forall(i in 1..n, j in 1..m)(b[i, j] <-> x[i] = j);
    constraint forall(j in 1..m)(sum(i in 1..n)(b[i, j]) <= 1);
    GOAL forall(i, k in 1..n where i < k)(x[i] != x[k]);`,
  ),
  claim(
    "two copies in a matrix",
    "n=3",
    `int: n; set of int: POS = 1..2*n; array[1..n] of var POS: first; array[1..n] of var POS: second;
    array[1..n, POS] of var bool: f; array[1..n, POS] of var bool: s;
    constraint forall(d in 1..n, p in POS)((f[d, p] <-> first[d] = p) /\\ (s[d, p] <-> second[d] = p));
    constraint forall(d in 1..n)(second[d] - first[d] = d + 1);
    GOAL forall(d in 1..n, p in 1..2*n-d-1)(f[d, p] <-> s[d, p+d+1]);`,
  ),
  claim(
    "no late start",
    "n=2;h=5;d=[2,1]",
    `int: n; int: h; array[1..n] of int: d; array[1..n] of var 0..h: s; array[1..n, 0..h] of var bool: starts;
    constraint forall(i in 1..n, t in 0..h)(starts[i, t] <-> s[i] = t);
    constraint forall(i in 1..n)(s[i] + d[i] <= h);
    GOAL forall(i in 1..n, t in 0..h where t > h - d[i])(not starts[i, t]);`,
  ),
  claim(
    "transitive precedences",
    "n=3;h=9;d=[1,2,1];m=2;a=[1,2];b=[2,3]",
    `int: n; int: h; int: m; array[1..n] of int: d; array[1..m] of 1..n: a; array[1..m] of 1..n: b;
    array[1..n] of var 0..h: s; predicate before(int: i, int: j) = s[i] + d[i] <= s[j];
    constraint forall(p in 1..m)(before(a[p], b[p]));
    GOAL forall(p, q in 1..m where b[p] = a[q])(s[b[q]] - s[a[p]] >= d[a[p]] + d[b[p]]);`,
  ),
  claim(
    "a chain of any length",
    "n=4;h=6",
    `int: n; int: h; array[0..n] of var 0..h: mark;
    constraint forall(i in 1..n)(mark[i] > mark[i-1]);
    GOAL forall(i, j in 0..n where i < j)(mark[i] < mark[j]);`,
  ),
  claim(
    "distinct by positive gaps",
    "n=3;h=9;gap=[1,2,1]",
    `int: n; int: h; array[1..n] of int: gap; array[1..n] of var 1..h: t;
    constraint forall(i in 1..n-1)(t[i] + gap[i] <= t[i+1]);
    GOAL forall(i in 1..n-1)(t[i] != t[i+1]);`,
  ),
  claim(
    "the bound of a ruler's mark",
    "n=4;h=9",
    `int: n; int: h; array[1..n] of var 0..h: m;
    constraint forall(i in 2..n)(m[i-1] < m[i]); GOAL forall(i in 1..n)(m[i] >= i - 1);`,
  ),
  claim(
    "makespan of the last only",
    "n=3;h=9;d=[1,2,1]",
    `int: n; int: h; array[1..n] of 0..h: d; array[1..n] of var 0..h: s; var 0..h: makespan;
    constraint forall(i in 1..n-1)(s[i] + d[i] <= s[i+1]);
    constraint if n > 0 then s[n] + d[n] <= makespan endif;
    GOAL forall(i in 1..n)(s[i] + d[i] <= makespan);`,
  ),
  claim(
    "forbidden successions",
    "NURSE={a,b};days=3",
    `enum NURSE; enum SHIFT = {D, N, O}; int: days;
    array[NURSE, 1..days] of var SHIFT: x; array[SHIFT, NURSE, 1..days] of var bool: on;
    constraint forall(s in SHIFT, p in NURSE, d in 1..days)(on[s, p, d] <-> x[p, d] = s);
    constraint forall(p in NURSE, d in 2..days)(x[p, d-1] = N -> x[p, d] != D);
    GOAL forall(p in NURSE, d in 1..days-1)(on[N, p, d] + on[D, p, d+1] <= 1);`,
  ),
  claim(
    "cyclic neighbours",
    "n=3;k=3",
    `int: n; int: k; array[0..n-1] of var 1..k: c; array[0..n-1, 1..k] of var bool: b;
    function int: succ(int: i) = (i + 1) mod n;
    constraint forall(i in 0..n-1, j in 1..k)(b[i, j] <-> c[i] = j);
    constraint forall(i in 0..n-1)(c[i] != c[succ(i)]);
    GOAL forall(i in 0..n-1, j in 1..k)(b[i, j] -> not b[succ(i), j]);`,
  ),
  claim(
    "order encoding",
    "n=2;h=4",
    `int: n; int: h; array[1..n] of var 1..h: x; array[1..n, 1..h] of var bool: le;
    constraint forall(i in 1..n, v in 1..h)(le[i, v] <-> x[i] <= v);
    GOAL forall(i in 1..n, v in 1..h-1)(le[i, v] -> le[i, v+1]);`,
  ),
  claim(
    "sudoku flags in one dimension",
    "n=3",
    `int: n; array[1..n] of var 1..n: x; array[1..n*n] of var bool: b;
    function int: cell(int: i, int: v) = (i - 1) * n + v;
    constraint forall(i, v in 1..n)(b[cell(i, v)] <-> x[i] = v);
    GOAL forall(i in 1..n)(sum(v in 1..n)(b[cell(i, v)]) = 1);`,
  ),
  claim(
    "allowed values from data",
    "n=2;m=3;can=[{1,2},{2,3}]",
    `int: n; int: m; array[1..n] of set of 1..m: can;
    array[1..n] of var 1..m: x; array[1..m] of var set of 1..n: S;
    constraint forall(i in 1..n, j in 1..m)(x[i] = j <-> i in S[j]);
    constraint forall(i in 1..n)(x[i] in can[i]);
    GOAL forall(i in 1..n, j in 1..m diff can[i])(not (i in S[j]));`,
  ),
  claim(
    "open warehouses",
    "n=2;m=3",
    `int: n; int: m; array[1..n] of var 1..m: from; array[1..m] of var bool: open; array[1..n, 1..m] of var bool: serves;
    constraint forall(c in 1..n, w in 1..m)(serves[c, w] <-> from[c] = w);
    constraint forall(c in 1..n, w in 1..m)(from[c] = w -> open[w]);
    GOAL forall(w in 1..m, c in 1..n)(serves[c, w] <= open[w]);`,
  ),
  claim(
    "open warehouses by element",
    "n=2;m=3",
    `int: n; int: m; array[1..n] of var 1..m: from; array[1..m] of var 0..1: open;
    constraint forall(c in 1..n)(open[from[c]] = 1);
    GOAL forall(c in 1..n, w in 1..m)(from[c] = w -> open[w] = 1);`,
  ),
  claim(
    "a weaker capacity",
    "n=3;w=[2,1,3];c=4",
    `int: n; array[1..n] of int: w; int: c; array[1..n] of var 0..1: take;
    constraint sum(i in 1..n)(w[i] * take[i]) < c; GOAL c >= sum(j in 1..n)(take[j] * w[j]);`,
  ),
  claim(
    "pairs that do not fit",
    "n=3;w=[2,1,3];c=4",
    `int: n; array[1..n] of 0..100: w; int: c; array[1..n] of var bool: take;
    constraint sum(i in 1..n)(w[i] * take[i]) <= c;
    GOAL forall(i, j in 1..n where i < j /\\ w[i] + w[j] > c)(not take[i] \\/ not take[j]);`,
  ),
];
