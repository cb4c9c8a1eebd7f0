//! `ballroots gauss`.

use super::run;

fn columns(csv: &str) -> Vec<[f64; 4]> {
    let (header, rows) = csv.split_once('\n').unwrap();
    assert_eq!(header, "node,node_radius,weight,weight_radius");
    let row = |line: &str| line.split(',').map(|x| x.parse().unwrap()).collect::<Vec<f64>>();
    rows.lines().map(|line| row(line).try_into().unwrap()).collect()
}

#[test]
fn the_recipe_integrates_at_a_thousand_nodes() {
    let line = "ballroots gauss legendre 3 --digits 15 --format csv";
    assert!(include_str!("../../../docs/recipes.md").contains(line));
    let line = line.replace(" 3 ", " 1000 ");
    let rule = columns(&run(&line.split(' ').skip(1).collect::<Vec<_>>(), "").complete());
    assert!(rule.len() == 1000 && rule.iter().all(|row| row[3] <= 1e-15 * row[2]));
    let integral: f64 = rule.iter().map(|[x, _, w, _]| w * (900.0 * x).cos()).sum();
    assert!((integral - 900f64.sin() / 450.0).abs() < 1e-13);
}

#[test]
fn json_has_the_discs_of_both() {
    let arguments =
        "gauss jacobi 2 --alpha 1 --beta -1/2 --domain 0,1 --variant lobatto --format json";
    let json = run(&arguments.split(' ').collect::<Vec<_>>(), "").complete();
    let json: serde_json::Value = serde_json::from_str(&json).unwrap();
    let centre = |name: &str, index: usize| {
        json[name][index]["re"].as_str().unwrap().parse::<f64>().unwrap()
    };
    assert_eq!(
        (&json["complete"], centre("nodes", 0), centre("nodes", 1)),
        (&true.into(), 0.0, 1.0)
    );
    assert!(
        (centre("weights", 0) - 16.0 / 15.0).abs() + (centre("weights", 1) - 4.0 / 15.0).abs()
            < 1e-10
    );
}

#[test]
fn moments_and_recurrences_come_from_a_file() {
    let moments =
        run(&["gauss", "moments", "1", "--from", "-", "--format", "csv"], "# -log x\n1\n1/4\n");
    let steps = run(&["gauss", "recurrence", "1", "--from", "-", "--format", "csv"], "4, -1, 0\n");
    for rule in [moments, steps] {
        let [[node, _, weight, _]] = columns(&rule.complete())[..] else { panic!() };
        assert!((node - 0.25).abs() + (weight - 1.0).abs() < 1e-10);
    }
    run(&["gauss", "recurrence", "1", "--from", "-"], "1 0 0\n").refused("line 1");
    run(&["gauss", "moments", "2"], "").refused("--from");
    run(&["gauss", "jacobi", "2", "--alpha", "1"], "").refused("needs both");
    run(&["gauss", "laguerre", "2", "--domain", "0,1"], "").refused("domain");
}
