export { ArgumentSampler as Dice } from "./samples/sampler.js";
