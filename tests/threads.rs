//! Alone in its process, because it watches the global pool.

use exactmat::{IntMatrix, Options, Plan};

#[test]
fn small_products_leave_the_pool_alone_and_large_ones_use_the_callers() {
    for (n, bits) in [(4, 32), (16, 64), (24, 8), (4, 500)] {
        let a = IntMatrix::random(n, n, bits, 1).unwrap();
        assert_eq!((&a * &a).shape(), (n, n));
    }
    let a = IntMatrix::random(300, 300, 64, 1).unwrap();
    let on = |threads| {
        let plan = || Plan::new(&a, &a, &Options::new()).map(|plan| (plan.to_string(), plan.run().unwrap())).unwrap();
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(plan)
    };
    let (one, three) = (on(1), on(3));
    assert!(three.0.contains("threads: 3") && one.1 == three.1);
    assert!(rayon::ThreadPoolBuilder::new().build_global().is_ok(), "the global pool was started");
}
