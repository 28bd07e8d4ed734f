package qbd.engine;

import qbd.Backend;

class JavaInfiniteTest extends InfiniteContract {
    @Override
    protected Backend backend() {
        return Backend.JAVA;
    }
}
