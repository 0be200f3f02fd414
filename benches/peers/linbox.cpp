// LinBox as a contestant.
#include "serve.hpp"

#include <linbox/matrix/dense-matrix.h>
#include <linbox/polynomial/dense-polynomial.h>
#include <linbox/solutions/charpoly.h>
#include <linbox/solutions/det.h>

#include <algorithm>
#include <memory>

using Ring = Givaro::ZRing<Givaro::Integer>;

static Ring ring;

static std::optional<Job> load(const Request &r) {
    if (r.job != "det" && r.job != "charpoly") return {};
    // On wider entries the determinants of LinBox 1.7.0 come out wrong, or it crashes.
    if (r.job == "det" && std::any_of(r.x.begin(), r.x.end(), [](const auto &x) { return abs(x) > 1 << 16; })) return {};
    auto a = std::make_shared<LinBox::DenseMatrix<Ring>>(ring, r.m, r.m);
    for (size_t at = 0; at < r.x.size(); at++) mpz_set(a->refEntry(at / r.m, at % r.m).get_mpz(), r.x[at].get_mpz_t());
    if (r.job == "det") {
        auto det = std::make_shared<Givaro::Integer>();
        return Job{[=] { LinBox::det(*det, *a); }, [=] { return Integers{mpz_class(det->get_mpz_const())}; }};
    }
    auto p = std::make_shared<LinBox::DensePolynomial<Ring>>(ring);
    auto result = [=] {
        Integers all;
        for (const auto &x : *p) all.emplace_back(x.get_mpz_const());
        return all;
    };
    return Job{[=] { LinBox::charpoly(*p, *a); }, result};
}

int main() { serve(with_blas("LinBox " __LINBOX_VERSION), load); }
