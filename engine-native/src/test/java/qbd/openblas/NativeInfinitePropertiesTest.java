package qbd.openblas;

import qbd.Backend;
import qbd.engine.InfinitePropertiesContract;

class NativeInfinitePropertiesTest extends InfinitePropertiesContract {
    @Override
    protected Backend backend() {
        return Backend.NATIVE;
    }
}
