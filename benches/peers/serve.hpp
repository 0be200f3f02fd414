// The contestant's side of the protocol in contest.py, for the peers written in C and C++.
#pragma once
#include <gmpxx.h>

#include <chrono>
#include <fstream>
#include <functional>
#include <iostream>
#include <optional>
#include <string>
#include <vector>

extern "C" char *openblas_get_corename();

// The name of a peer that calls BLAS, with the kernel that it gets.
inline std::string with_blas(const std::string &name) { return name + ", OpenBLAS kernel " + openblas_get_corename(); }

using Integers = std::vector<mpz_class>;

using Words = std::vector<unsigned long>;

struct Request {
    std::string job;
    long m, k, n;
    mpz_class modulus;
    Integers x, y;
    // The operands of a job on words.
    Words left_words, right_words;
    // The bytes of an entry, or the exponent of a power.
    size_t size;
    std::string path;
};

struct Job {
    std::function<void()> run;
    std::function<Integers()> result;
    // A job on words gives this in place of `result`.
    std::function<Words()> words;
};

inline Words read_words(std::ifstream &file, long len) {
    Words words(len);
    file.read(reinterpret_cast<char *>(words.data()), len * sizeof(unsigned long));
    return words;
}

inline Words read_residues(std::ifstream &file, long len, unsigned long modulus) {
    Words words = read_words(file, len);
    for (auto &word : words) word %= modulus;
    return words;
}

inline Request read_request() {
    Request request;
    size_t &size = request.size;
    std::string &path = request.path;
    std::cin >> request.job >> request.m >> request.k >> request.n >> size >> request.modulus >> path;
    // A job with operands of another form has no such file.
    std::ifstream file(path, std::ios::binary);
    if (request.job.rfind("words:", 0) == 0) {
        request.left_words = read_residues(file, request.m, request.modulus.get_ui());
        request.right_words = read_residues(file, request.k, request.modulus.get_ui());
        return request;
    }
    if (request.job.rfind("residues:", 0) == 0) {
        request.left_words = read_residues(file, request.m * request.k, request.modulus.get_ui());
        request.right_words = read_residues(file, request.k * request.n, request.modulus.get_ui());
        return request;
    }
    if (request.job.rfind("stack:", 0) == 0) {
        request.left_words = read_words(file, request.m * request.k * request.k);
        request.right_words = read_words(file, request.m * request.k * request.k);
        return request;
    }
    if (request.job.rfind("bits:", 0) == 0) {
        request.left_words = read_words(file, request.m * ((request.k + 63) / 64));
        request.right_words = read_words(file, request.k * ((request.n + 63) / 64));
        return request;
    }
    for (std::vector<char> bytes(size); file.read(bytes.data(), size);) {
        mpz_class value;
        mpz_import(value.get_mpz_t(), size, -1, 1, 0, 0, bytes.data());
        if (bytes.back() & 0x80) value -= mpz_class(1) << (8 * size);
        (long(request.x.size()) < request.m * request.k ? request.x : request.y).push_back(value);
    }
    return request;
}

inline void serve(const std::string &name, std::optional<Job> (*load)(const Request &)) {
    std::optional<Job> job;
    for (std::string word; std::cin >> word; std::cout << std::endl) {
        if (word == "about") {
            std::cout << name;
        } else if (word == "load") {
            job = load(read_request());
            std::cout << (job ? "ready" : "pass");
        } else if (word == "time") {
            long repeats;
            std::cin >> repeats;
            auto start = std::chrono::steady_clock::now();
            while (repeats--) job->run();
            std::cout << std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
        } else if (job->words) {
            unsigned __int128 sum = 0;
            for (auto word : job->words()) sum = (sum * 1000003 + word) % ((1ul << 61) - 1);
            std::cout << static_cast<unsigned long>(sum);
        } else {
            mpz_class sum;
            for (const auto &x : job->result()) {
                sum = sum * 1000003 + x;
                mpz_fdiv_r_ui(sum.get_mpz_t(), sum.get_mpz_t(), (1ul << 61) - 1);
            }
            std::cout << sum;
        }
    }
}
