package qbd.openblas;

import qbd.Backend;
import qbd.engine.InfiniteContract;

class NativeInfiniteTest extends InfiniteContract {
    @Override
    protected Backend backend() {
        return Backend.NATIVE;
    }
}
