package qbd;

import qbd.internal.Text;

/** Where the matrix arithmetic runs. Every method runs on each. */
public enum Backend {
    /** Whichever is predicted to be quicker. That is Java for small blocks, and OpenBLAS for the others if it loads. */
    AUTO,
    /** Pure Java, on the Vector API where the JVM has it. */
    JAVA,
    /** OpenBLAS. */
    NATIVE;

    /** {@return the name on the command line and in reports} */
    @Override
    public String toString() {
        return Text.key(this);
    }
}
