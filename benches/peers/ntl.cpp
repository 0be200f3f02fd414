// NTL as a contestant, for products of polynomials.
#include "serve.hpp"

#include <NTL/GF2X.h>
#include <NTL/ZZX.h>
#include <NTL/lzz_pX.h>
#include <NTL/version.h>

#include <memory>

// The product of two polynomials over words. NTL has no negacyclic product, so its linear one is folded.
template <class Polynomial> static Job product_of_words(const Request &r) {
    auto polynomial = [](const Words &words) {
        auto polynomial = std::make_shared<Polynomial>();
        for (long power = words.size(); power--;) NTL::SetCoeff(*polynomial, power, long(words[power]));
        return polynomial;
    };
    auto x = polynomial(r.left_words);
    auto y = polynomial(r.right_words);
    auto z = polynomial({});
    auto top = polynomial({});
    bool wraps = r.job == "words:negacyclic";
    long len = wraps ? r.m : r.m + r.k - 1;
    auto run = [=] {
        NTL::mul(*z, *x, *y);
        if (!wraps) return;
        NTL::RightShift(*top, *z, len);
        NTL::trunc(*z, *z, len);
        NTL::sub(*z, *z, *top);
    };
    auto words = [=] {
        Words all;
        for (long power = 0; power < len; power++) all.push_back(NTL::rep(NTL::coeff(*z, power)));
        return all;
    };
    return Job{run, nullptr, words};
}

static std::optional<Job> on_words(const Request &r) {
    if (r.modulus == 2) return product_of_words<NTL::GF2X>(r);
    if (r.modulus >= NTL_SP_BOUND) return {};
    long modulus = r.modulus.get_si();
    // A prime with roots enough is its own transform prime, if NTL is told so.
    bool has_roots = (modulus - 1) % (1l << NTL::NextPowerOfTwo(r.m + r.k - 1)) == 0;
    if (has_roots && NTL::ProbPrime(modulus)) {
        NTL::zz_p::UserFFTInit(modulus);
    } else {
        NTL::zz_p::init(modulus);
    }
    return product_of_words<NTL::zz_pX>(r);
}

static std::optional<Job> on_integers(const Request &r) {
    auto polynomial = [](const Integers &coefficients) {
        auto polynomial = std::make_shared<NTL::ZZX>();
        for (long power = coefficients.size(); power--;) {
            std::vector<unsigned char> bytes(mpz_sizeinbase(coefficients[power].get_mpz_t(), 256));
            mpz_export(bytes.data(), nullptr, -1, 1, 0, 0, coefficients[power].get_mpz_t());
            NTL::SetCoeff(*polynomial, power, sgn(coefficients[power]) * NTL::ZZFromBytes(bytes.data(), bytes.size()));
        }
        return polynomial;
    };
    auto x = polynomial(r.x);
    auto y = polynomial(r.y);
    auto z = polynomial({});
    auto result = [=, len = 2 * r.k - 1] {
        Integers all(len);
        for (long power = 0; power < len; power++) {
            const NTL::ZZ &coefficient = NTL::coeff(*z, power);
            std::vector<unsigned char> bytes(NTL::NumBytes(coefficient));
            NTL::BytesFromZZ(bytes.data(), coefficient, bytes.size());
            mpz_import(all[power].get_mpz_t(), bytes.size(), -1, 1, 0, 0, bytes.data());
            all[power] *= NTL::sign(coefficient);
        }
        return all;
    };
    return Job{[=] { NTL::mul(*z, *x, *y); }, result};
}

static std::optional<Job> load(const Request &r) {
    if (r.job.rfind("words:", 0) == 0) return on_words(r);
    if (r.job == "conv") return on_integers(r);
    return {};
}

int main() { serve("NTL " NTL_VERSION, load); }
