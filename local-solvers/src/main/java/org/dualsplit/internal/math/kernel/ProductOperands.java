package org.dualsplit.internal.math.kernel;

/**
 * The dense input and output of a sparse product. Each coefficient multiplies a strip: the {@code
 * width} adjacent values, over steps and lanes, of one variable or row. Strip i of {@code in}
 * starts at inAt + i · stride.
 */
public record ProductOperands(
    double[] in, int inAt, double[] out, int outAt, int stride, int width) {}
