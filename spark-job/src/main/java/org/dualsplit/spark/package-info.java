/** The public API for DataFrames. What is public here keeps working in later releases. */
package org.dualsplit.spark;
