/** CI sets AIRCUT_QUICK to stay within its time on a slow machine. The longest tests then run fewer cases. */
export const IS_QUICK = Boolean(process.env.AIRCUT_QUICK);

/** A test that is left out of a quick run. */
export const longTest = IS_QUICK ? test.skip : test;
