import type { Budget } from "../../model/budget.js";
import { InputError } from "../../model/errors.js";
import { hashOf } from "../../model/memory.js";
import type { Model } from "../../model/model.js";
import { cached } from "../../model/partition.js";
import { type Mark, type Scenario, scenarioKey } from "../../model/source.js";
import { conditionsOnData } from "../guard.js";
import { Compilation, type Data } from "./compile.js";
import type { LibraryEdit } from "./edit.js";
import { checkDisjoint, inputsOf } from "./inputs.js";
import type { Project } from "./project.js";
import { hashOfWords } from "./recall.js";
import { settingsOf, switchableMarks, withSwitches } from "./switches.js";

/** A project in each of its scenarios: with each instance, and with each setting of the switches that it uses. */
export class Compilations {
  readonly scenarios: readonly Scenario[];
  readonly takesData: boolean;
  /** All the data of each instance, by its file. A lone instance has no file. */
  private readonly data: ReadonlyMap<string | undefined, readonly Data[]>;
  private readonly marks: readonly Mark[];
  private readonly made: Map<string, Compilation> = new Map();
  private hash: string | undefined;
  private conditions: Promise<string[][] | undefined> | undefined;

  constructor(
    readonly project: Project,
    readonly common: readonly Data[],
    readonly instances: readonly Data[],
    private readonly minizinc?: string,
  ) {
    this.data = new Map<string | undefined, readonly Data[]>(
      instances.length > 0 ? instances.map((file) => [file.path, [...common, file]]) : [[undefined, common]],
    );
    for (const data of this.data.values()) checkDisjoint(project, data, instances.length > 0);
    const { enums, values, watched } = inputsOf(project, [...common, ...instances]);
    this.takesData = enums.length + values.length + watched.length > 0;
    this.marks = switchableMarks(project, [...common, ...instances]);
    this.scenarios = settingsOf(this.marks, common).flatMap((ignoring) =>
      Array.from(this.data.keys(), (instance) => ({
        ...(instance && { instance }),
        ...(ignoring.length > 0 && { ignoring }),
      })),
    );
  }

  async flatten(edit: LibraryEdit, budget: Budget): Promise<Model> {
    const scenario = edit.scenario ?? this.scenarios[0];
    try {
      return await this.of(scenario).flatten(edit, budget);
    } catch (error) {
      const { instance } = scenario;
      if (!(error instanceof InputError) || !instance || error.location?.file === instance) throw error;
      throw new InputError(`with the instance ${instance}: ${error.reason}`, error.location);
    }
  }

  /** For each instance, conditions that together hold on its data alone. Undefined if some data cannot be compared. */
  dataConditions(budget: Budget): Promise<string[][] | undefined> {
    const ask = async (): Promise<string[][] | undefined> => {
      const all = await Promise.all(
        Array.from(this.data, ([instance, data]) =>
          conditionsOnData(inputsOf(this.project, data), this.of({ instance }), budget),
        ),
      );
      return all.every((conditions) => conditions !== undefined) ? all : undefined;
    };
    this.conditions ??= ask().catch((error: unknown) => {
      this.conditions = undefined;
      throw error;
    });
    return this.conditions;
  }

  /** A hash of the model and of its data in each scenario, which comments and layout do not change. */
  contentKey(): string {
    this.hash ??= hashOf([
      this.minizinc,
      this.project.files.map(({ text }) => hashOfWords(text)),
      this.scenarios.map((scenario) => [scenario, this.of(scenario).contentKey]),
    ]);
    return this.hash;
  }

  /** All the data with which the model is compiled in a scenario, the switches included. */
  dataOf(scenario: Scenario): Data[] {
    const data = this.data.get(scenario.instance);
    if (!data) throw new InputError(`the model was not given the instance ${scenario.instance ?? "without a file"}`);
    return withSwitches(data, this.marks, scenario.ignoring ?? []);
  }

  of(scenario: Scenario): Compilation {
    return cached(
      this.made,
      scenarioKey(scenario),
      () => new Compilation(this.project, this.dataOf(scenario), this.minizinc),
    );
  }
}
