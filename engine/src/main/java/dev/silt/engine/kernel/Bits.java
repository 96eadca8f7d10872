package dev.silt.engine.kernel;

/** Comparisons that give 0 or 1 by arithmetic. The JIT may compile a conditional to a branch, which filters mispredict. */
final class Bits {
    private Bits() {}

    static int unsignedLess(long left, long right) {
        return (int) (((~left & right) | (~(left ^ right) & (left - right))) >>> 63);
    }

    static int less(long left, long right) {
        return unsignedLess(left ^ Long.MIN_VALUE, right ^ Long.MIN_VALUE);
    }

    static int equal(long left, long right) {
        long difference = left ^ right;
        return (int) (~(difference | -difference) >>> 63);
    }
}
