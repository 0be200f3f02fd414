// An installed FLINT as a contestant. With the argument "blas" it calls fmpz_mat_mul_blas.
#include "serve.hpp"

#include <flint/arb.h>
#include <flint/arb_mat.h>
#include <flint/fmpq.h>
#include <flint/fmpq_mat.h>
#include <flint/fmpq_poly.h>
#include <flint/fmpz.h>
#include <flint/fmpz_mat.h>
#include <flint/fmpz_poly.h>
#include <flint/nmod.h>
#include <flint/nmod_mat.h>
#include <flint/nmod_poly.h>
#include <flint/nmod_vec.h>

#include <cmath>
#include <iterator>
#include <memory>

static bool blas;

struct Matrix {
    fmpz_mat_t value;
    Matrix(long rows, long cols, const Integers &entries = {}) {
        fmpz_mat_init(value, rows, cols);
        for (size_t at = 0; at < entries.size(); at++)
            fmpz_set_mpz(fmpz_mat_entry(value, at / cols, at % cols), entries[at].get_mpz_t());
    }
    ~Matrix() { fmpz_mat_clear(value); }
    Integers entries() const {
        Integers all(value->r * value->c);
        for (size_t at = 0; at < all.size(); at++)
            fmpz_get_mpz(all[at].get_mpz_t(), fmpz_mat_entry(value, at / value->c, at % value->c));
        return all;
    }
};

static std::optional<Job> product(const Request &r) {
    auto a = std::make_shared<Matrix>(r.m, r.k, r.x), b = std::make_shared<Matrix>(r.k, r.n, r.y);
    auto c = std::make_shared<Matrix>(r.m, r.n);
    auto result = [=] { return c->entries(); };
    if (!blas) return Job{[=] { fmpz_mat_mul(c->value, a->value, b->value); }, result};
    // Its conversion is quadratic in the width, and hopeless beyond this.
    if (labs(fmpz_mat_max_bits(a->value)) > 20000 || !fmpz_mat_mul_blas(c->value, a->value, b->value)) return {};
    return Job{[=] { fmpz_mat_mul_blas(c->value, a->value, b->value); }, result};
}

static std::shared_ptr<nmod_mat_struct> residues(long rows, long cols, unsigned long modulus, const Words &entries = {}) {
    std::shared_ptr<nmod_mat_struct> matrix(new nmod_mat_struct, [](auto *m) { nmod_mat_clear(m), delete m; });
    nmod_mat_init(matrix.get(), rows, cols, modulus);
    for (size_t at = 0; at < entries.size(); at++) nmod_mat_entry(matrix, at / cols, at % cols) = entries[at];
    return matrix;
}

// A job of residues.py.
static std::optional<Job> on_residues(const Request &r, const std::string &job) {
    unsigned long modulus = r.modulus.get_ui();
    auto a = residues(r.m, r.k, modulus, r.left_words);
    auto b = residues(r.k, r.n, modulus, r.right_words);
    auto c = residues(r.m, job == "mul" ? r.n : r.k, modulus);
    auto to_matrix = [=](std::function<void()> run) {
        auto entries = [=] {
            Words all;
            for (long at = 0; at < c->r * c->c; at++) all.push_back(nmod_mat_entry(c, at / c->c, at % c->c));
            return all;
        };
        return Job{run, nullptr, entries};
    };
    if (blas) {
        if (job != "mul" || !nmod_mat_mul_blas(c.get(), a.get(), b.get())) return {};
        return to_matrix([=] { nmod_mat_mul_blas(c.get(), a.get(), b.get()); });
    }
    if (job == "mul") return to_matrix([=] { nmod_mat_mul(c.get(), a.get(), b.get()); });
    if (job == "inv") return to_matrix([=] { nmod_mat_inv(c.get(), a.get()); });
    if (job == "rref") return to_matrix([=] { nmod_mat_set(c.get(), a.get()), nmod_mat_rref(c.get()); });

    auto numbers = std::make_shared<Words>(job == "charpoly" ? r.m + 1 : 1);
    auto to_numbers = [=](std::function<void()> run) { return Job{run, nullptr, [=] { return *numbers; }}; };
    if (job == "det") return to_numbers([=] { numbers->front() = nmod_mat_det(a.get()); });
    if (job == "rank") return to_numbers([=] { numbers->front() = nmod_mat_rank(a.get()); });
    return to_numbers([=] {
        nmod_poly_t polynomial;
        nmod_poly_init(polynomial, modulus);
        nmod_mat_charpoly(polynomial, a.get());
        std::copy_n(polynomial->coeffs, numbers->size(), numbers->begin());
        nmod_poly_clear(polynomial);
    });
}

static std::optional<Job> convolution(const Request &r) {
    auto x = std::make_shared<Matrix>(1, r.k, r.x), y = std::make_shared<Matrix>(1, r.k, r.y);
    auto z = std::make_shared<Matrix>(1, 2 * r.k - 1);
    auto integer = [=] { fmpz_mul(z->value->entries, x->value->entries, y->value->entries); };
    auto polynomial = [=, k = r.k] { _fmpz_poly_mul(z->value->entries, x->value->entries, k, y->value->entries, k); };
    auto result = [=] { return z->entries(); };
    return r.job == "integer" ? Job{integer, result} : Job{polynomial, result};
}

// FLINT has no negacyclic product, so its linear one is folded.
static std::optional<Job> convolution_of_words(const Request &r) {
    auto x = std::make_shared<Words>(r.left_words);
    auto y = std::make_shared<Words>(r.right_words);
    auto z = std::make_shared<Words>(r.m + r.k - 1);
    long len = r.job == "words:negacyclic" ? r.m : z->size();
    nmod_t modulus;
    nmod_init(&modulus, r.modulus.get_ui());
    auto run = [=] {
        _nmod_poly_mul(z->data(), x->data(), x->size(), y->data(), y->size(), modulus);
        _nmod_vec_sub(z->data(), z->data(), z->data() + len, z->size() - len, modulus);
    };
    return Job{run, nullptr, [=] { return Words(z->begin(), z->begin() + len); }};
}

static std::optional<Job> on_square(const Request &r) {
    auto a = std::make_shared<Matrix>(r.m, r.m, r.x), det = std::make_shared<Matrix>(1, 1);
    if (r.job == "det") return Job{[=] { fmpz_mat_det(det->value->entries, a->value); }, [=] { return det->entries(); }};
    if (r.job == "charpoly") {
        auto p = std::make_shared<Matrix>(1, r.m + 1);
        return Job{[=] { _fmpz_mat_charpoly(p->value->entries, a->value); }, [=] { return p->entries(); }};
    }
    auto c = std::make_shared<Matrix>(r.m, r.m), under = std::make_shared<Matrix>(1, 1);
    auto adjugate = [=] {
        fmpz_mat_det(det->value->entries, a->value);
        Integers all = c->entries();
        for (auto &x : all) x = x * det->entries()[0] / under->entries()[0];
        return all;
    };
    return Job{[=] { fmpz_mat_inv(c->value, under->value->entries, a->value); }, adjugate};
}

static std::optional<Job> exponential(const Request &r, long digits, long shift) {
    auto matrix = [n = r.m] {
        std::shared_ptr<arb_mat_struct> matrix(new arb_mat_struct, [](auto *m) { arb_mat_clear(m), delete m; });
        arb_mat_init(matrix.get(), n, n);
        return matrix;
    };
    auto a = matrix(), e = matrix();
    arb_mat_set_fmpz_mat(a.get(), Matrix(r.m, r.m, r.x).value);
    arb_mat_scalar_mul_2exp_si(a.get(), a.get(), -shift);
    auto leading = [=] {
        Integers all;
        for (long at = 0; at < e->r * e->c; at++) {
            Matrix parts(1, 3);
            fmpz *mid = parts.value->entries;
            arb_t centre;
            arb_init(centre);
            arb_get_mid_arb(centre, arb_mat_entry(e.get(), at / e->c, at % e->c));
            arb_get_fmpz_mid_rad_10exp(mid, mid + 1, mid + 2, centre, 30);
            arb_clear(centre);
            mpz_class value = parts.entries()[0], size = abs(value);
            size = (mpz_class(size.get_str().append(16, '0').substr(0, 16)) + 5) / 10;
            while (size != 0 && size % 10 == 0) size /= 10;
            all.push_back(sgn(value) * size);
        }
        return all;
    };
    return Job{[=] { arb_mat_exp(e.get(), a.get(), std::ceil(digits * std::log2(10))); }, leading};
}

struct Fractions {
    fmpq_mat_t value;
    Fractions(long rows, long cols) { fmpq_mat_init(value, rows, cols); }
    ~Fractions() { fmpq_mat_clear(value); }

    static std::shared_ptr<Fractions> read(const std::string &path, long rows) {
        std::ifstream file(path);
        std::vector<std::string> words{std::istream_iterator<std::string>(file), {}};
        auto matrix = std::make_shared<Fractions>(rows, words.size() / rows);
        for (size_t at = 0; at < words.size(); at++) fmpq_set_str(matrix->value->entries + at, words[at].c_str(), 10);
        return matrix;
    }

    // Each entry as its numerator plus three times its denominator.
    Integers terms() const {
        Integers all;
        for (long at = 0; at < value->r * value->c; at++) {
            mpq_class entry;
            fmpq_get_mpq(entry.get_mpq_t(), value->entries + at);
            all.push_back(entry.get_num() + 3 * entry.get_den());
        }
        return all;
    }
};

// The adjugate of a nonsingular matrix is its inverse times its determinant. Only the inverse is timed.
static Job adjugate_by_inverse(std::shared_ptr<Fractions> a, std::shared_ptr<Matrix> integers) {
    long n = a->value->r;
    auto inverse = std::make_shared<Fractions>(n, n);
    auto terms = [=] {
        Fractions det(1, 1);
        fmpq_mat_det(det.value->entries, a->value);
        fmpq_mat_inv(inverse->value, a->value);
        fmpq_mat_scalar_mul_fmpq(inverse->value, inverse->value, det.value->entries);
        return inverse->terms();
    };
    if (!integers) return Job{[=] { fmpq_mat_inv(inverse->value, a->value); }, terms};
    auto numerators = std::make_shared<Matrix>(n, n), denominator = std::make_shared<Matrix>(1, 1);
    return Job{[=] { fmpz_mat_inv(numerators->value, denominator->value->entries, integers->value); }, terms};
}

// A job of jobs.py modulo a word. As over the fractions, an adjugate is timed as an inverse.
static std::optional<Job> on_rows_modulo(const Request &r, const std::string &job) {
    unsigned long modulus = r.modulus.get_ui();
    auto read = [&](const char *suffix) {
        auto fractions = Fractions::read(r.path + suffix, r.m);
        Words words;
        Matrix parts(1, 2, {r.modulus, 0});
        for (long at = 0; at < r.m * fractions->value->c; at++) {
            fmpq_mod_fmpz(parts.value->entries + 1, fractions->value->entries + at, parts.value->entries);
            words.push_back(fmpz_get_ui(parts.value->entries + 1));
        }
        return residues(r.m, fractions->value->c, modulus, words);
    };
    auto a = read(".a"), b = read(".b");
    long cols = job == "det" ? 1 : job == "charpoly" ? r.m + 1 : job == "solve" ? b->c : r.k;
    auto c = residues(job == "det" || job == "charpoly" ? 1 : r.m, cols, modulus);
    auto timed = [=](std::function<void()> run) {
        auto terms = [=] {
            unsigned long factor = job == "adj" ? nmod_mat_det(a.get()) : 1;
            Integers all;
            for (long at = 0; at < c->r * c->c; at++)
                all.push_back(mpz_class(nmod_mul(nmod_mat_entry(c, at / c->c, at % c->c), factor, c->mod)) + 3);
            return all;
        };
        return Job{run, terms};
    };
    if (job == "mul") return timed([=] { nmod_mat_mul(c.get(), a.get(), b.get()); });
    if (job == "pow") return timed([=, exponent = r.size] { nmod_mat_pow(c.get(), a.get(), exponent); });
    if (job == "det") return timed([=] { c->entries[0] = nmod_mat_det(a.get()); });
    if (job == "inv" || job == "adj") return timed([=] { nmod_mat_inv(c.get(), a.get()); });
    if (job == "solve") return timed([=] { nmod_mat_solve(c.get(), a.get(), b.get()); });
    if (job == "rank") {
        auto rank = std::make_shared<long>();
        return Job{[=] { *rank = nmod_mat_rank(a.get()); }, [=] { return Integers{*rank}; }};
    }
    if (job != "charpoly") return {};
    std::shared_ptr<nmod_poly_struct> polynomial(new nmod_poly_struct, [](auto *p) { nmod_poly_clear(p), delete p; });
    nmod_poly_init(polynomial.get(), modulus);
    return timed([=] {
        nmod_mat_charpoly(polynomial.get(), a.get());
        std::copy_n(polynomial->coeffs, cols, c->entries);
    });
}

// A job on the stacks of small.py: a loop over so many matrices of order K.
static std::optional<Job> on_stack(const Request &r, bool is_product) {
    long order = r.k, len = order * order, count = r.m;
    unsigned long modulus = r.modulus.get_ui();
    auto dets = std::make_shared<Matrix>(1, count);
    if (modulus) {
        auto all = std::make_shared<std::vector<std::shared_ptr<nmod_mat_struct>>>();
        for (long at = 0; at < count; at++)
            for (const Words *words : {&r.left_words, &r.right_words, &r.left_words})
                all->push_back(residues(order, order, modulus, Words(&(*words)[at * len], &(*words)[at * len] + len)));
        auto run = [=] {
            for (long at = 0; at < count; at++) {
                auto *three = &(*all)[3 * at];
                if (is_product) nmod_mat_mul(three[2].get(), three[0].get(), three[1].get());
                else dets->value->entries[at] = nmod_mat_det(three[0].get());
            }
        };
        auto products = [=] {
            Integers entries;
            for (long at = 0; at < count * len; at++) entries.push_back((*all)[at / len * 3 + 2]->entries[at % len]);
            return entries;
        };
        return Job{run, [=] { return is_product ? products() : dets->entries(); }};
    }
    // The matrices are windows of three tall ones, so that they lie one after another in memory.
    auto tall = [=](const Words &words) {
        auto matrix = std::make_shared<Matrix>(count * order, order);
        std::copy(words.begin(), words.end(), matrix->value->entries);
        return matrix;
    };
    auto a = tall(r.left_words), b = tall(r.right_words), c = tall({});
    auto run = [=] {
        for (long at = 0; at < count; at++) {
            auto member = [=](Matrix &all) { return fmpz_mat_struct{all.value->entries + at * len, order, order, order}; };
            fmpz_mat_struct left = member(*a), right = member(*b), product = member(*c);
            if (is_product) fmpz_mat_mul(&product, &left, &right);
            else fmpz_mat_det(dets->value->entries + at, &left);
        }
    };
    return Job{run, [=] { return (is_product ? c : dets)->entries(); }};
}

// A job of jobs.py over the integers or the fractions. A matrix of integers goes to FLINT's routines for those.
static std::optional<Job> on_rows(const Request &r, const std::string &job) {
    auto a = Fractions::read(r.path + ".a", r.m), b = Fractions::read(r.path + ".b", r.m);
    auto x = std::make_shared<Matrix>(r.m, r.k), y = std::make_shared<Matrix>(r.m, b->value->c);
    bool is_whole = fmpq_mat_get_fmpz_mat(x->value, a->value) && fmpq_mat_get_fmpz_mat(y->value, b->value);
    if (job == "rank" || job == "kernel") {
        auto count = std::make_shared<long>();
        auto run = [=, cols = r.k] {
            if (!is_whole) fmpq_mat_get_fmpz_mat_rowwise(x->value, nullptr, a->value);
            *count = job == "rank" ? fmpz_mat_rank(x->value) : fmpz_mat_nullspace(Matrix(cols, cols).value, x->value);
        };
        return Job{run, [=] { return Integers{*count}; }};
    }
    long cols = job == "det" ? 1 : job == "charpoly" ? r.m + 1 : job == "solve" ? b->value->c : r.k;
    auto c = std::make_shared<Fractions>(job == "det" || job == "charpoly" ? 1 : r.m, cols);
    auto z = std::make_shared<Matrix>(c->value->r, cols);
    auto on_fractions = [=](std::function<void()> run) { return Job{run, [=] { return c->terms(); }}; };
    auto on_integers = [=](std::function<void()> run) {
        return Job{run, [=] { return fmpq_mat_set_fmpz_mat(c->value, z->value), c->terms(); }};
    };
    if (job == "inv") return on_fractions([=] { fmpq_mat_inv(c->value, a->value); });
    if (job == "adj") return adjugate_by_inverse(a, is_whole ? x : nullptr);
    if (job == "rref") return on_fractions([=] { fmpq_mat_rref(c->value, a->value); });
    if (is_whole) {
        if (job == "mul") return on_integers([=] { fmpz_mat_mul(z->value, x->value, y->value); });
        if (job == "pow") return on_integers([=, exponent = r.size] { fmpz_mat_pow(z->value, x->value, exponent); });
        if (job == "det") return on_integers([=] { fmpz_mat_det(z->value->entries, x->value); });
        if (job == "charpoly") return on_integers([=] { _fmpz_mat_charpoly(z->value->entries, x->value); });
        return on_fractions([=] { fmpq_mat_solve_fmpz_mat(c->value, x->value, y->value); });
    }
    if (job == "mul") return on_fractions([=] { fmpq_mat_mul(c->value, a->value, b->value); });
    if (job == "det") return on_fractions([=] { fmpq_mat_det(c->value->entries, a->value); });
    if (job == "solve") return on_fractions([=] { fmpq_mat_solve(c->value, a->value, b->value); });
    if (job != "charpoly") return {};
    return on_fractions([=] {
        fmpq_poly_t polynomial;
        fmpq_poly_init(polynomial);
        fmpq_mat_charpoly(polynomial, a->value);
        for (long power = 0; power < cols; power++) fmpq_poly_get_coeff_fmpq(c->value->entries + power, polynomial, power);
        fmpq_poly_clear(polynomial);
    });
}

static std::optional<Job> load(const Request &r) {
    if (r.job == "mul") return product(r);
    if (r.job.rfind("residues:", 0) == 0) return on_residues(r, r.job.substr(9));
    if (blas) return {};
    if (r.job.rfind("rows:", 0) == 0 && r.modulus == 0) return on_rows(r, r.job.substr(5));
    if (r.job.rfind("rows:", 0) == 0 && r.modulus.fits_ulong_p()) return on_rows_modulo(r, r.job.substr(5));
    if (r.job.rfind("stack:", 0) == 0) return on_stack(r, r.job == "stack:mul");
    if (long digits, shift; sscanf(r.job.c_str(), "exp:%ld:%ld", &digits, &shift) == 2) return exponential(r, digits, shift);
    if (r.job == "det" || r.job == "charpoly" || r.job == "inverse") return on_square(r);
    if (r.job == "conv" || r.job == "integer") return convolution(r);
    if (r.job.rfind("words:", 0) == 0) return convolution_of_words(r);
    return {};
}

int main(int argc, char **) {
    blas = argc > 1;
    std::string build = blas ? " through its BLAS routines" : " built from source";
    serve(with_blas(std::string("FLINT ") + flint_version + build), load);
}
