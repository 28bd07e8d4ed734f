package qbd.engine;

import qbd.Backend;

class JavaInfinitePropertiesTest extends InfinitePropertiesContract {
    @Override
    protected Backend backend() {
        return Backend.JAVA;
    }
}
