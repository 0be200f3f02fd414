// An installed FLINT as a contestant, through its generic matrices. They have an adjugate, and residues of a few limbs.
#include "serve.hpp"

#include <flint/fmpq.h>
#include <flint/fmpz.h>
#include <flint/gr.h>
#include <flint/gr_mat.h>

#include <algorithm>
#include <iterator>
#include <memory>

using Ring = std::shared_ptr<gr_ctx_struct>;
using Texts = std::vector<std::string>;

struct Matrix {
    Ring ring;
    gr_mat_t value;
    Matrix(Ring ring, long rows, long cols) : ring(ring) { gr_mat_init(value, rows, cols, ring.get()); }
    ~Matrix() { gr_mat_clear(value, ring.get()); }
    gr_ptr entry(long at) const { return GR_ENTRY(value->entries, at, ring->sizeof_elem); }

    // Each entry as its numerator plus three times its denominator.
    Integers terms() const {
        Integers all;
        for (long at = 0; at < value->r * value->c; at++) {
            char *text;
            if (gr_get_str(&text, entry(at), ring.get())) abort();
            mpq_class number(text);
            flint_free(text);
            all.push_back(number.get_num() + 3 * number.get_den());
        }
        return all;
    }
};

static Texts read_texts(const std::string &path) {
    std::ifstream file(path);
    return {std::istream_iterator<std::string>(file), {}};
}

static std::shared_ptr<Matrix> matrix_of(Ring ring, long rows, const Texts &texts) {
    auto matrix = std::make_shared<Matrix>(ring, rows, texts.size() / rows);
    for (size_t at = 0; at < texts.size(); at++)
        if (gr_set_str(matrix->entry(at), texts[at].c_str(), ring.get())) abort();
    return matrix;
}

static Ring ring_for(const mpz_class &modulus, bool needs_fractions) {
    Ring ring(new gr_ctx_struct, [](auto *ring) { gr_ctx_clear(ring), delete ring; });
    if (modulus == 0) {
        needs_fractions ? gr_ctx_init_fmpq(ring.get()) : gr_ctx_init_fmpz(ring.get());
        return ring;
    }
    fmpz_t value;
    fmpz_init(value);
    fmpz_set_mpz(value, modulus.get_mpz_t());
    modulus.fits_ulong_p() ? gr_ctx_init_nmod(ring.get(), modulus.get_ui()) : gr_ctx_init_mpn_mod(ring.get(), value);
    if (gr_ctx_set_is_field(ring.get(), fmpz_is_probabprime(value) ? T_TRUE : T_FALSE)) abort();
    fmpz_clear(value);
    return ring;
}

// A job of jobs.py or small.py.
static std::optional<Job> load(const Request &r) {
    if (r.job.rfind("rows:", 0) != 0) return {};
    std::string job = r.job.substr(5);
    Texts left = read_texts(r.path + ".a"), right = read_texts(r.path + ".b");
    auto is_fraction = [](const std::string &text) { return text.find('/') != std::string::npos; };
    Ring ring = ring_for(r.modulus, job == "inv" || job == "solve" || std::any_of(left.begin(), left.end(), is_fraction));
    gr_ctx_struct *ctx = ring.get();
    auto a = matrix_of(ring, r.m, left), b = matrix_of(ring, r.m, right);
    long cols = job == "det" ? 1 : job == "charpoly" ? r.m + 1 : job == "solve" ? b->value->c : r.k;
    auto c = std::make_shared<Matrix>(ring, job == "det" || job == "charpoly" ? 1 : r.m, cols);
    auto det = std::make_shared<Matrix>(ring, 1, 1);
    auto rank = std::make_shared<long>();

    // A routine that gives up on this ring sits the case out.
    auto attempt = [=](auto run) -> std::optional<Job> {
        if (run() != GR_SUCCESS) return {};
        return Job{run, [=] { return job == "rank" ? Integers{*rank} : c->terms(); }};
    };
    if (job == "mul") return attempt([=] { return gr_mat_mul(c->value, a->value, b->value, ctx); });
    if (job == "pow") return attempt([=, exponent = r.size] { return gr_mat_pow_ui(c->value, a->value, exponent, ctx); });
    if (job == "det") return attempt([=] { return gr_mat_det(c->entry(0), a->value, ctx); });
    if (job == "adj") return attempt([=] { return gr_mat_adjugate(c->value, det->entry(0), a->value, ctx); });
    if (job == "inv") return attempt([=] { return gr_mat_inv(c->value, a->value, ctx); });
    if (job == "solve") return attempt([=] { return gr_mat_nonsingular_solve(c->value, a->value, b->value, ctx); });
    if (job == "rank") return attempt([=] { return gr_mat_rank(rank.get(), a->value, ctx); });
    if (job == "charpoly") return attempt([=] { return _gr_mat_charpoly(c->entry(0), a->value, ctx); });
    return {};
}

int main() { serve(std::string("FLINT ") + flint_version + " on its generic matrices", load); }
