import fc from 'fast-check';

// Property tests try the same cases on every run. QRT_SEED picks others.
fc.configureGlobal({ seed: Number(process.env.QRT_SEED ?? 1) });
