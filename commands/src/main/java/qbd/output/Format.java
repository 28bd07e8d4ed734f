package qbd.output;

import qbd.internal.Text;

/** How a result is written. */
public enum Format {
    TEXT,
    JSON,
    CSV;

    @Override
    public String toString() {
        return Text.key(this);
    }
}
