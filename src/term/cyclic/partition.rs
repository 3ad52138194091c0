//! A partition of `0..n` that can be refined in time proportional to the elements marked.
//!
//! The members of a block lie side by side in one array, the marked ones first.

#[derive(Clone, Copy)]
struct Block {
    start: u32,
    unmarked: u32,
    end: u32,
}

pub(super) struct Partition {
    members: Vec<u32>,
    places: Vec<u32>,
    block_of: Vec<u32>,
    blocks: Vec<Block>,
    touched: Vec<u32>,
}

impl Partition {
    /// Starts from the block of each element, a number below `count`.
    pub(super) fn new(block_of: Vec<u32>, count: usize) -> Self {
        let mut blocks = vec![Block { start: 0, unmarked: 0, end: 0 }; count];
        for &block in &block_of {
            blocks[block as usize].end += 1;
        }
        let mut start = 0;
        for block in &mut blocks {
            start += std::mem::replace(block, Block { start, unmarked: start, end: start }).end;
        }
        let mut members = vec![0; block_of.len()];
        let place = |(element, &block): (usize, &u32)| {
            let end = &mut blocks[block as usize].end;
            members[*end as usize] = element as u32;
            *end += 1;
            *end - 1
        };
        let places = block_of.iter().enumerate().map(place).collect();
        Self { members, places, block_of, blocks, touched: Vec::new() }
    }

    pub(super) fn len(&self) -> usize {
        self.blocks.len()
    }

    pub(super) fn members(&self, block: usize) -> &[u32] {
        let Block { start, end, .. } = self.blocks[block];
        &self.members[start as usize..end as usize]
    }

    /// Marks an element that is not marked yet.
    #[inline]
    pub(super) fn mark(&mut self, element: u32) {
        let number = self.block_of[element as usize];
        let block = &mut self.blocks[number as usize];
        if block.unmarked == block.start {
            self.touched.push(number);
        }
        let place = std::mem::replace(&mut self.places[element as usize], block.unmarked);
        let displaced = std::mem::replace(&mut self.members[block.unmarked as usize], element);
        self.members[place as usize] = displaced;
        self.places[displaced as usize] = place;
        block.unmarked += 1;
    }

    /// Parts the marked from the unmarked in every block. The smaller part becomes a new last block.
    #[inline]
    pub(super) fn split(&mut self) {
        while let Some(number) = self.touched.pop() {
            let Block { start, unmarked, end } = self.blocks[number as usize];
            let (marked, rest) = (start..unmarked, unmarked..end);
            let (small, large) = if marked.len() <= rest.len() { (marked, rest) } else { (rest, marked) };
            self.blocks[number as usize] =
                Block { start: large.start, unmarked: large.start, end: large.end };
            if !small.is_empty() {
                for place in small.clone() {
                    self.block_of[self.members[place as usize] as usize] = self.blocks.len() as u32;
                }
                self.blocks.push(Block { start: small.start, unmarked: small.start, end: small.end });
            }
        }
    }

    pub(super) fn into_blocks(self) -> Vec<u32> {
        self.block_of
    }
}
