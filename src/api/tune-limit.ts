/** The default time limit of `tune`. It stands apart so that the command's help loads nothing else. */
export const TUNING_SECONDS = 120;
