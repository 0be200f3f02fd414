// FFLAS-FFPACK as a contestant.
#include "serve.hpp"

#include <fflas-ffpack/fflas/fflas.h>
#include <givaro/zring.h>

#include <memory>

using Matrix = std::vector<Givaro::Integer>;

static std::shared_ptr<Matrix> convert(const Integers &entries) {
    auto matrix = std::make_shared<Matrix>(entries.size());
    for (size_t at = 0; at < entries.size(); at++) mpz_set((*matrix)[at].get_mpz(), entries[at].get_mpz_t());
    return matrix;
}

static std::optional<Job> load(const Request &r) {
    // Its conversion is quadratic in the width, and hopeless beyond this.
    if (r.job != "mul" || mpz_sizeinbase(r.x[0].get_mpz_t(), 2) > 10000) return {};
    auto a = convert(r.x), b = convert(r.y), c = std::make_shared<Matrix>(r.m * r.n);
    auto run = [=, m = r.m, k = r.k, n = r.n] {
        Givaro::ZRing<Givaro::Integer> ring;
        FFLAS::fgemm(ring, FFLAS::FflasNoTrans, FFLAS::FflasNoTrans, m, n, k, ring.one, a->data(), k, b->data(), n,
                     ring.zero, c->data(), n);
    };
    auto result = [=] {
        Integers all;
        for (const auto &x : *c) all.emplace_back(x.get_mpz_const());
        return all;
    };
    return Job{run, result};
}

int main() { serve(with_blas("FFLAS-FFPACK " __FFLASFFPACK_VERSION), load); }
