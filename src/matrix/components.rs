//! The diagonal blocks of the block triangular form, whose determinants multiply to that of the whole.

use super::Matrix;
use super::square::Row;
use crate::runtime::monitor::checkpoint;

/// For each diagonal block that `matrices` have under one permutation of their rows and columns, that
/// block of each. Within a block, the indices keep their order.
pub(super) fn diagonal_blocks(matrices: &[Matrix]) -> Vec<Vec<Matrix>> {
    let groups = strong_components(matrices);
    if groups.len() == 1 {
        return vec![matrices.to_vec()];
    }
    let mut places = vec![(0, 0); matrices[0].order()];
    for (number, group) in groups.iter().enumerate() {
        group.iter().enumerate().for_each(|(place, &index)| places[index] = (number, place));
    }
    let block = |matrix: &Matrix, number: usize| {
        let row = |&index: &usize| -> Row {
            checkpoint(16 * matrix.rows()[index].len());
            let inside = matrix.rows()[index].iter().filter(|entry| places[entry.0].0 == number);
            inside.map(|(column, value)| (places[*column].1, value.clone())).collect()
        };
        Matrix::new(groups[number].iter().map(row).collect())
    };
    let blocks = |number| matrices.iter().map(|matrix| block(matrix, number)).collect();
    (0..groups.len()).map(blocks).collect()
}

/// The strongly connected components of the graph with an edge for each entry, by Tarjan's method.
fn strong_components(matrices: &[Matrix]) -> Vec<Vec<usize>> {
    const UNSEEN: usize = 0;
    const FINISHED: usize = usize::MAX;
    let neighbours = |index: usize| {
        checkpoint(4 * matrices[0].rows()[index].len());
        matrices.iter().flat_map(move |matrix| &matrix.rows()[index]).map(|entry| entry.0)
    };
    // For an index that is open, the lowest place in `open`, from 1, that it is known to reach.
    let mut reach = vec![UNSEEN; matrices[0].order()];
    let (mut groups, mut open, mut path) = (Vec::new(), Vec::new(), Vec::new());
    for start in 0..reach.len() {
        let mut entering = (reach[start] == UNSEEN).then_some(start);
        loop {
            if let Some(index) = entering.take() {
                open.push(index);
                reach[index] = open.len();
                path.push((index, open.len(), neighbours(index)));
            }
            let Some((index, place, rest)) = path.last_mut() else { break };
            let (index, place) = (*index, *place);
            entering = rest.find(|&next| {
                if reach[next] != UNSEEN {
                    reach[index] = reach[index].min(reach[next]);
                }
                reach[next] == UNSEEN
            });
            if entering.is_some() {
                continue;
            }
            path.pop();
            if reach[index] == place {
                let mut group = open.split_off(place - 1);
                group.iter().for_each(|&member| reach[member] = FINISHED);
                group.sort_unstable();
                groups.push(group);
            } else if let Some((parent, ..)) = path.last() {
                reach[*parent] = reach[*parent].min(reach[index]);
            }
        }
    }
    groups
}
