package qbd.engine.projection;

import qbd.linalg.kernels.Complex;

/**
 * A matrix whose entries off the diagonal are those of down · D + L + up · U, and whose rows leak so many times their
 * rates down and up.
 */
record Blend(Complex down, Complex up, Complex downLeak, Complex upLeak) {
    /** The phases alone. */
    static final Blend PHASES = outside(1);

    /** A level on its own. */
    static final Blend LEVEL = new Blend(Complex.ZERO, Complex.ZERO, Complex.ONE, Complex.ONE);

    /** zU + L + D / z, for z on the unit circle. */
    static Blend atAngle(double angle) {
        Complex z = new Complex(Math.cos(angle), Math.sin(angle));
        Complex leak = new Complex(2 * Math.pow(Math.sin(angle / 2), 2), -z.im());
        return new Blend(z.conjugate(), z, leak.conjugate(), leak);
    }

    /** The same for a real z. */
    static Blend outside(double z) {
        return new Blend(new Complex(1 / z, 0), new Complex(z, 0), new Complex((z - 1) / z, 0), new Complex(1 - z, 0));
    }

    /** The lowest level, from which nothing falls. */
    static final Blend LOWEST = new Blend(Complex.ZERO, Complex.ZERO, Complex.ZERO, Complex.ONE);

    /** For the chain upside down. */
    Blend reversed() {
        return new Blend(up, down, upLeak, downLeak);
    }

    Complex leak(double falling, double rising) {
        return downLeak.times(falling).plus(upLeak.times(rising));
    }
}
