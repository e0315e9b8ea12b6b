//! The relational planner of `examples/theories`, on the catalogue of the shop.

use crate::shell::Shell;

const PLANNER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/theories/planner.rules");
const SHOP: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/theories/shop.rules");

const TABLES: [&str; 5] = ["items", "customers", "regions", "products", "orders"];

#[track_caller]
fn plan_of(query: &str) -> String {
    Shell::new().eqsat(&["simplify", "--rules", PLANNER, "--rules", SHOP, query]).clean()
}

/// A query that filters the cross product of the tables, taken in this order.
fn sales_in_the_north(tables: &[&str]) -> String {
    let product =
        tables[1..].iter().fold(tables[0].to_owned(), |left, right| format!("(join (and) {left} {right})"));
    let keys = "(= c.id o.customer) (= o.id i.order) (= i.product p.id) (= c.region r.id)";
    format!("(select (list c.name p.name) (filter (and {keys} (= r.name (text north))) {product}))")
}

#[test]
fn cross_products_become_hash_joins_from_any_order() {
    let mut tables = TABLES;
    for _ in 0..tables.len() {
        tables.rotate_left(1);
        let plan = plan_of(&sales_in_the_north(&tables));
        assert_eq!(plan.matches("(hash-join (and (= ").count(), 4, "{plan}");
        assert!(!plan.contains("(join "), "{plan}");
    }
}

#[test]
fn a_filter_sinks_to_its_scan_and_the_most_selective_join_comes_first() {
    let plan = plan_of(&sales_in_the_north(&TABLES));
    let north = "(project (list r.id) (filter (and (= r.name (text north))) (scan regions ";
    assert!(plan.contains(&format!("(hash-join (and (= c.region r.id)) {north}")), "{plan}");
    assert_eq!(plan.matches("(filter ").count(), 1, "{plan}");
}

#[test]
fn the_side_with_fewer_rows_is_the_build_side() {
    for sides in ["orders customers", "customers orders"] {
        let plan = plan_of(&format!("(select (list c.name) (join (= c.id o.customer) {sides}))"));
        assert!(plan.contains("(hash-join (and (= c.id o.customer)) (scan customers "), "{plan}");

        let one_day = "(and (= c.id o.customer) (= o.day 7))";
        let plan = plan_of(&format!("(select (list c.name) (join {one_day} {sides}))"));
        assert!(plan.find("(scan orders ").unwrap() < plan.find("(scan customers ").unwrap(), "{plan}");
    }
}

#[test]
fn a_scan_reads_only_the_columns_that_are_needed() {
    let plan = plan_of(&sales_in_the_north(&TABLES));
    for unused in ["p.price", "o.day", "i.quantity", "i.price"] {
        assert!(!plan.contains(unused), "{plan}");
    }
    assert!(plan.contains("(scan items (list i.order i.product))"), "{plan}");
}

#[test]
fn a_test_of_both_sides_that_is_no_key_stays_above_the_hash_join() {
    let plan =
        plan_of("(select (list p.name) (join (and (= i.product p.id) (< i.price p.price)) items products))");
    assert!(plan.contains("(filter (and (< i.price p.price)) "), "{plan}");
    assert!(plan.find("(filter ").unwrap() < plan.find("(hash-join ").unwrap(), "{plan}");
    assert!(plan.contains("(scan items (list i.price i.product))"), "{plan}");
}

#[test]
fn a_join_with_no_key_keeps_its_nested_loops() {
    let plan = plan_of("(select (list p.name) (filter (< i.price p.price) (join (and) items products)))");
    assert!(plan.contains("(join (and (< i.price p.price)) ") && !plan.contains("hash-join"), "{plan}");
}
