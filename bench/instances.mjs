/** The instances of Tables II to VI of Choi, Lee and Stuckey (2007), and the failure counts printed there. */
import { fileURLToPath } from "node:url";

const example = (name) => fileURLToPath(new URL(`../examples/${name}`, import.meta.url));
const firstFail = (...arrays) => ({ arrays, order: "first_fail" });
const inOrder = (...arrays) => ({ arrays, order: "input_order" });

/**
 * For each problem: the items that the optimised model lacks, the items that each single model lacks, the search for
 * each choice of variables, and global constraints that may replace items to give Gecode a faster formulation.
 */
const LANGFORD = {
  redundant: ["LX1", "LY1", "LY2", "LY3"],
  singles: { X: ["LY1", "LY2", "LY3", "channel"] },
  searches: { X: firstFail("x"), Y: firstFail("y"), "X+Y": firstFail("x", "y") },
  globals: [{ replaces: ["channel"], text: "constraint inverse(x, y) :: domain_propagation;" }],
};

const ALL_INTERVAL = {
  redundant: ["IX1.1", "IX1.2", "IY1.1", "IY1.2", "IY2.1", "IY2.2"],
  singles: { X: ["IY1.1", "IY1.2", "IY2.1", "IY2.2", "IY3", "channel.xy", "channel.uv"] },
  searches: LANGFORD.searches,
  globals: [
    {
      replaces: ["channel.xy", "channel.uv"],
      text: "constraint inverse(x, y) :: domain_propagation; constraint inverse(u, v) :: domain_propagation;",
    },
  ],
};

const WEEKS = "constraint forall(k in 1..w)(int_set_channel(x[.., k], S[.., k]));";
const COUNTS = "constraint forall(i in 1..g, k in 1..w)(count(x[.., k], i, s));";
const GOLFERS = {
  redundant: ["GS1", "GS2", "GS3"],
  singles: { X: ["GS1", "GS2", "GS3", "channel"], S: ["GX1", "GX2", "channel"] },
  searches: { X: inOrder("x"), S: inOrder("S"), "X+S": firstFail("x", "S") },
  globals: [{ replaces: ["channel", "GX1"], text: `${WEEKS} ${COUNTS}` }],
};

const CURRICULUM = {
  redundant: ["BX1", "BX2", "BS1", "BS4"],
  singles: { X: ["BS1", "BS2", "BS3", "BS4", "channel"] },
  searches: { X: firstFail("x"), S: { ...inOrder("S"), values: "outdomain_min" }, "X+S": firstFail("x", "S") },
  globals: [{ replaces: ["channel"], text: "constraint int_set_channel(x, S);" }],
};

const langford = (m, n) => ({
  ...LANGFORD,
  name: `Langford ${m}x${n}`,
  files: [example("langford.mzn")],
  defines: [`m=${m};n=${n};view=1`],
});
const allInterval = (n) => ({
  ...ALL_INTERVAL,
  name: `all interval ${n}`,
  files: [example("all-interval.mzn")],
  defines: [`n=${n};view=1`],
});
const golfers = (g, s, w) => ({
  ...GOLFERS,
  name: `golfers ${g}-${s}-${w}`,
  files: [example("golfers.mzn")],
  defines: [`g=${g};s=${s};w=${w};view=1`],
  large: g > 4,
});
const curriculum = (n) => ({
  ...CURRICULUM,
  name: `curriculum ${n}`,
  files: [example("curriculum.mzn"), example(`curriculum-${n}.dzn`)],
  defines: [],
});

/**
 * Each row has the paper's failures for the combined models and for the single ones, by search variables, and is in
 * the quick run if it lists the searches for that. Searches that the paper did not finish within an hour are left out.
 */
export const TABLES = [
  {
    title: "Table II: Langford's problem, first solution",
    rows: [
      { instance: langford(3, 9), combined: { X: 77, Y: 48, "X+Y": 42 }, single: { X: 192 }, quick: ["X", "Y", "X+Y"] },
      { instance: langford(3, 10), combined: { X: 217, Y: 22, "X+Y": 116 }, single: { X: 569 } },
    ],
  },
  {
    title: "Table III: Langford's problem, all solutions",
    all: true,
    rows: [
      {
        instance: langford(3, 9),
        combined: { X: 432, Y: 348, "X+Y": 251 },
        single: { X: 938 },
        quick: ["X", "Y", "X+Y"],
      },
      { instance: langford(3, 10), combined: { X: 1318, Y: 1059, "X+Y": 768 }, single: { X: 3114 } },
      { instance: langford(4, 14), combined: { X: 20885, Y: 8139, "X+Y": 6553 }, single: { X: 83068 }, quick: ["X+Y"] },
      { instance: langford(4, 15), combined: { X: 78556, Y: 25270, "X+Y": 20526 }, single: { X: 351126 } },
    ],
  },
  {
    title: "Table IV: all interval series, all solutions",
    all: true,
    rows: [
      {
        instance: allInterval(12),
        combined: { X: 39241, Y: 16280, "X+Y": 39195 },
        single: { X: 880112 },
        quick: ["Y"],
      },
      { instance: allInterval(13), combined: { X: 158383, Y: 62949, "X+Y": 158297 }, single: { X: 4914499 } },
      { instance: allInterval(14), combined: { X: 685301, Y: 266130, "X+Y": 684592 }, single: {} },
      { instance: allInterval(15), combined: { X: 3096868, Y: 1275661, "X+Y": 3091947 }, single: {} },
    ],
  },
  {
    title: "Table V: social golfers, first solution",
    rows: [
      {
        instance: golfers(4, 3, 4),
        combined: { X: 1509146, S: 1102, "X+S": 4587 },
        single: { X: 1509146, S: 2389 },
        quick: ["S"],
      },
      { instance: golfers(7, 2, 13), combined: { X: 63860, S: 27998, "X+S": 361 }, single: { X: 63860, S: 37158 } },
      { instance: golfers(8, 4, 9), combined: { X: 32 }, single: { X: 32 } },
      { instance: golfers(9, 2, 17), combined: { X: 7355, S: 51444, "X+S": 6788 }, single: { X: 7355, S: 74098 } },
    ],
  },
  {
    title: "Table VI: balanced academic curriculum, proved optimum",
    rows: [
      { instance: curriculum(8), combined: { X: 101, S: 1577, "X+S": 118 }, single: { X: 101 }, quick: ["X"] },
      { instance: curriculum(10), combined: { X: 470, S: 323, "X+S": 149 }, single: { X: 468 } },
      { instance: curriculum(12), combined: { X: 33530, S: 882, "X+S": 10541901 }, single: { X: 33602 } },
    ],
  },
];

/** Every instance of the tables, once. */
export const INSTANCES = [
  ...new Map(TABLES.flatMap(({ rows }) => rows.map(({ instance }) => [instance.name, instance]))).values(),
];
