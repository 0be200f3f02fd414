use super::{exactmat, finish, output, refused};

/// Two members of order 2.
const PAIR: &str = "[[2,4],[3,5],[1,1],[1,0]]";

#[test]
fn each_job_runs_on_each_member() {
    for (args, expected) in [
        ("det PAIR", "-2\n-1\n"),
        ("det PAIR --mod 7", "5\n6\n"),
        ("det [[1/2,0],[0,3],[1,2],[2,4]]", "3/2\n0\n"),
        ("inv PAIR", "-5/2 2\n3/2 -1\n0 1\n1 -1\n"),
        ("pow PAIR 2", "16 28\n21 37\n2 1\n1 1\n"),
        ("pow PAIR -1 --mod 7", "1 2\n5 6\n0 1\n1 6\n"),
        ("mul PAIR PAIR", "16 28\n21 37\n2 1\n1 1\n"),
        ("mul PAIR [[1],[1]] [[1,10]]", "6 60\n8 80\n2 20\n1 10\n"),
        ("solve PAIR [1,0]", "-5/2\n3/2\n0\n1\n"),
        ("solve PAIR [[1],[0]]", "-5/2\n3/2\n0\n1\n"),
    ] {
        let args = args.replace("PAIR", PAIR);
        assert_eq!(output(&format!("{args} --stack 2")), expected, "{args}");
        assert_eq!(output(&format!("{args} --stack 2 --check")), expected, "{args}");
    }
}

#[test]
fn many_members_go_through_the_lanes() {
    let members: String = (0..100).map(|at| format!("{at} 1\n1 {at}\n")).collect();
    let (dets, notes) = finish(exactmat("det - --stack 2 --explain").write_stdin(members), 0);
    assert_eq!(dets, (0..100).map(|at| format!("{}\n", at * at - 1)).collect::<String>());
    assert!(notes.contains("method: across the members"), "{notes}");
}

#[test]
fn a_refusal_names_its_cause() {
    refused("inv [[1,0],[0,1],[1,2],[2,4]] --stack 2", 1, "member 1 of the stack");
    refused(&format!("det {PAIR} --stack 3"), 2, "operand 1: a 4x2 matrix cannot be cut into members of 3 rows");
    refused(&format!("det {PAIR} --stack 4"), 2, "square");
    refused(&format!("det {PAIR} --stack 0"), 2, "--stack");
    refused(&format!("pow {PAIR} 1/2 --stack 2"), 2, "integer");
    refused(&format!("mul {PAIR} [[1],[2],[3],[4],[5],[6]] --stack 2"), 2, "2 and 3 members");
    refused("det [[i]] --stack 1", 2, "complex");
}
