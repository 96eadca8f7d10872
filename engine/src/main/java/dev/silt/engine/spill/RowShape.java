package dev.silt.engine.spill;

import dev.silt.engine.type.DataType;
import java.util.BitSet;
import java.util.List;

/** The types of an input, and those of its columns that are read. */
public record RowShape(List<DataType> types, BitSet columns) {
    int[] kept() {
        return columns.stream().toArray();
    }
}
