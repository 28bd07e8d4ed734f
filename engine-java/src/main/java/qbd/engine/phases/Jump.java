package qbd.engine.phases;

import qbd.Matrix;

/** The repeating moves that change the level by this much. The block of no change is in generator form. */
public record Jump(int levels, Matrix block) {}
