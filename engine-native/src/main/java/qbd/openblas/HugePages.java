package qbd.openblas;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;

/** Large buffers on Linux's huge pages, which spare most page faults and many TLB misses. */
final class HugePages {
    private static final long PAGE = 2 << 20;
    private static final int MADV_HUGEPAGE = 14;
    private static final boolean LINUX = "Linux".equals(System.getProperty("os.name"));

    private HugePages() {}

    /** Memory with any content, aligned to a cache line, that lives as long as the arena. */
    @SuppressWarnings("restricted")
    static MemorySegment allocate(Arena arena, long bytes) {
        if (!LINUX || bytes < PAGE / 8) {
            return arena.allocate(bytes, 64);
        }
        try {
            long alignment = bytes < PAGE ? 64 : PAGE;
            long whole = Math.ceilDiv(bytes, alignment) * alignment;
            MemorySegment memory = (MemorySegment) Libc.ALIGNED_ALLOC.invokeExact(alignment, whole);
            if (memory.address() == 0) {
                throw new OutOfMemoryError();
            }
            if (alignment == PAGE) {
                // Only advice: without huge pages the memory is as good.
                Libc.MADVISE.invokeExact(memory, whole, MADV_HUGEPAGE);
            }
            return memory.reinterpret(bytes, arena, HugePages::free);
        } catch (Throwable e) {
            throw Blas.failed(e);
        }
    }

    private static void free(MemorySegment memory) {
        try {
            Libc.FREE.invokeExact(memory);
        } catch (Throwable e) {
            throw Blas.failed(e);
        }
    }

    private static final class Libc {
        static final MethodHandle ALIGNED_ALLOC = function(
                "aligned_alloc",
                FunctionDescriptor.of(ValueLayout.ADDRESS, ValueLayout.JAVA_LONG, ValueLayout.JAVA_LONG));
        static final MethodHandle MADVISE = function(
                "madvise", FunctionDescriptor.ofVoid(ValueLayout.ADDRESS, ValueLayout.JAVA_LONG, ValueLayout.JAVA_INT));
        static final MethodHandle FREE = function("free", FunctionDescriptor.ofVoid(ValueLayout.ADDRESS));

        @SuppressWarnings("restricted")
        private static MethodHandle function(String name, FunctionDescriptor descriptor) {
            Linker linker = Linker.nativeLinker();
            return linker.downcallHandle(linker.defaultLookup().findOrThrow(name), descriptor);
        }
    }
}
