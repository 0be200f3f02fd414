// FFLAS-FFPACK modulo a word, as a contestant. Its argument names the type of a residue: float, double or word.
#include "serve.hpp"

#include <fflas-ffpack/fflas/fflas.h>
#include <fflas-ffpack/ffpack/ffpack.h>
#include <givaro/givpoly1.h>
#include <givaro/modular-balanced.h>
#include <givaro/modular.h>

#include <algorithm>
#include <memory>

using FFLAS::FflasNoTrans;

static std::string element;

template <class Field> static std::optional<Job> load_in(const Request &r, const std::string &job) {
    using Element = typename Field::Element;
    using Matrix = std::vector<Element>;
    if (r.modulus > static_cast<unsigned long>(Field::maxCardinality()) || r.modulus % 2 == 0) return {};
    auto field = std::make_shared<Field>(r.modulus.get_ui());
    auto convert = [=](const Words &words) {
        auto matrix = std::make_shared<Matrix>(words.size());
        for (size_t at = 0; at < words.size(); at++) field->init((*matrix)[at], static_cast<int64_t>(words[at]));
        return matrix;
    };
    auto a = convert(r.left_words);
    auto b = convert(r.right_words);
    auto result = std::make_shared<Matrix>(job == "mul" ? r.m * r.n : r.m * r.k);
    auto with = [=, modulus = r.modulus.get_si()](std::function<void()> run) {
        auto words = [=] {
            Words all;
            for (auto x : *result) all.push_back((static_cast<long>(x) + modulus) % modulus);
            return all;
        };
        return Job{run, nullptr, words};
    };
    size_t m = r.m, k = r.k, n = r.n;
    if (job == "mul") {
        return with([=] {
            FFLAS::fgemm(*field, FflasNoTrans, FflasNoTrans, m, n, k, field->one, a->data(), k, b->data(), n, field->zero,
                         result->data(), n);
        });
    }

    // Each of the other jobs overwrites its operand, and so starts from a copy.
    auto work = std::make_shared<Matrix>(*a);
    auto on_copy = [=](std::function<void()> run) { return with([=] { *work = *a, run(); }); };
    if (job == "inv") {
        auto invert = [=] {
            int nullity;
            FFPACK::Invert(*field, m, a->data(), m, result->data(), m, nullity);
        };
        // On some matrices `Invert` of version 2.5.0 gives a wrong answer. The slower `Invert2` is timed on those.
        invert();
        Matrix product(m * m);
        FFLAS::fgemm(*field, FflasNoTrans, FflasNoTrans, m, m, m, field->one, a->data(), m, result->data(), m, field->zero,
                     product.data(), m);
        size_t at = 0;
        if (std::all_of(product.begin(), product.end(), [&](Element x) { return x == (at++ % (m + 1) == 0); })) return with(invert);
        return on_copy([=] {
            int nullity;
            FFPACK::Invert2(*field, m, work->data(), m, result->data(), m, nullity);
        });
    }
    if (job == "rref") {
        return on_copy([=] {
            std::vector<size_t> rows(m), cols(k);
            auto method = FFPACK::FfpackTileRecursive;
            size_t rank = FFPACK::ReducedRowEchelonForm(*field, m, k, work->data(), k, rows.data(), cols.data(), false, method);
            FFPACK::getReducedEchelonForm(*field, FFLAS::FflasUpper, m, k, rank, cols.data(), work->data(), k, result->data(),
                                          k, false, method);
        });
    }
    result->resize(1);
    if (job == "det") return on_copy([=] { FFPACK::Det(*field, result->front(), m, work->data(), m); });
    if (job == "rank") {
        auto rank = std::make_shared<Words>(1);
        auto run = [=] { *work = *a, rank->front() = FFPACK::Rank(*field, m, k, work->data(), k); };
        return Job{run, nullptr, [=] { return *rank; }};
    }
    return on_copy([=] {
        Givaro::Poly1Dom<Field> ring(*field);
        typename Givaro::Poly1Dom<Field>::Element polynomial;
        FFPACK::CharPoly(ring, polynomial, m, work->data(), m);
        result->assign(polynomial.begin(), polynomial.end());
    });
}

static std::optional<Job> load(const Request &r) {
    if (r.job.rfind("residues:", 0) != 0) return {};
    std::string job = r.job.substr(9);
    if (element == "float") return load_in<Givaro::ModularBalanced<float>>(r, job);
    if (element == "double") return load_in<Givaro::ModularBalanced<double>>(r, job);
    return load_in<Givaro::ModularBalanced<int64_t>>(r, job);
}

int main(int, char **arguments) {
    element = arguments[1];
    serve(with_blas("FFLAS-FFPACK " __FFLASFFPACK_VERSION " on " + element + "s"), load);
}
