// Prints the multiply-adds a second of the instruction that the kernels use for lanes of the given bits, on registers alone.
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <string>

// Twelve sums that do not wait for one another.
#define TWELVE(step) ".irp sum, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11\n" step "\n.endr"
#define RATE(step, each) rate([] { asm volatile(TWELVE(step) ::); }, each)

// The loop holds no value in a vector register, so the steps may use them all.
template <class Steps> __attribute__((noinline)) double rate(Steps steps, int each) {
    constexpr long rounds = 2'000'000;
    double best = 1e9;
    for (int turn = 0; turn < 30; turn++) {
        volatile double kept = best;
        auto start = std::chrono::steady_clock::now();
        for (long round = 0; round < rounds; round++) steps();
        asm volatile("vzeroupper");
        best = std::min(+kept, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    }
    return 12.0 * each * rounds / best;
}

int main(int, char **arguments) {
    std::string isa = arguments[1], bits = arguments[2];
    double found = isa == "avx2" ? RATE("vpmaddwd %%ymm12, %%ymm13, %%ymm14; vpaddd %%ymm14, %%ymm\\sum, %%ymm\\sum", 16)
                   : bits == "8" ? RATE("vpdpbusd %%zmm12, %%zmm13, %%zmm\\sum", 64)
                                 : RATE("vpdpwssd %%zmm12, %%zmm13, %%zmm\\sum", 32);
    std::printf("%g\n", found);
}
