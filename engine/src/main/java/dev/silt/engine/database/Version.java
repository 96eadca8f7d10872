package dev.silt.engine.database;

import dev.silt.engine.catalog.Catalog;

/**
 * One state of the database.
 *
 * @param sequence rises with every commit, and with every rewrite between them
 * @param commitNumber the last commit in it, which is also the number of that commit's log record
 */
record Version(long sequence, long commitNumber, Catalog catalog, FileEpoch epoch, History history) {}
