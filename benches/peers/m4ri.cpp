// M4RI as a contestant.
#include "serve.hpp"

#include <m4ri/m4ri.h>

#include <algorithm>
#include <memory>

static std::shared_ptr<mzd_t> bits(long rows, long cols, const Words &words = {}) {
    std::shared_ptr<mzd_t> matrix(mzd_init(rows, cols), mzd_free);
    long width = matrix->width;
    for (size_t at = 0; at < words.size(); at += width) std::copy_n(&words[at], width, mzd_row(matrix.get(), at / width));
    return matrix;
}

// With the argument "russians" it takes the method of the four Russians throughout, and otherwise its own choice.
static bool russians;

static std::optional<Job> load(const Request &r) {
    if (r.job.rfind("bits:", 0) != 0) return {};
    auto a = bits(r.m, r.k, r.left_words);
    if (r.job == "bits:rank") {
        auto work = bits(r.m, r.k);
        auto rank = std::make_shared<Words>(1);
        auto run = [=] {
            mzd_copy(work.get(), a.get());
            rank->front() = russians ? mzd_echelonize_m4ri(work.get(), 0, 0) : mzd_echelonize_pluq(work.get(), 0);
        };
        return Job{run, nullptr, [=] { return *rank; }};
    }
    auto b = bits(r.k, r.n, r.right_words);
    auto c = bits(r.m, r.n);
    auto words = [=] {
        Words all;
        for (long row = 0; row < c->nrows; row++) all.insert(all.end(), mzd_row(c.get(), row), mzd_row(c.get(), row) + c->width);
        return all;
    };
    return Job{[=] { (russians ? mzd_mul_m4rm : mzd_mul)(c.get(), a.get(), b.get(), 0); }, nullptr, words};
}

int main(int argc, char **) {
    russians = argc > 1;
    serve(russians ? "M4RI by the four Russians" : "M4RI", load);
}
