namespace RiskModelDsl.FSharp

open System
open RiskModelDsl
open RiskModelDsl.Files

/// Settles what a table's file leaves ambiguous. Start from `TableSpec.defaults`.
type TableSpec =
    {
        /// The sheet of a workbook, by name or by number from 1.
        Sheet: string option
        /// How to read a date such as 01/02/2024.
        DateOrder: DateOrder option
        /// How to read a number such as 1,234.
        DecimalMark: DecimalMark option
        /// The encoding of a text file with no byte-order mark, such as "windows-1251".
        Encoding: string option
        /// The character between cells.
        Separator: char option
        /// The field to read, such as "Adj Close", where a file has several for each date and ticker.
        ValueColumn: string option
    }

[<RequireQualifiedAccess>]
module TableSpec =
    /// Everything is found from the file.
    let defaults: TableSpec =
        {
            Sheet = None
            DateOrder = None
            DecimalMark = None
            Encoding = None
            Separator = None
            ValueColumn = None
        }

/// Tables of prices or returns, with a row for each period. NaN is a missing value.
[<RequireQualifiedAccess>]
module Table =
    /// A table with a date for each row.
    let inline dated (dates: DateOnly list) (columns: string list) (rows: ^M) : Table =
        Table.Dated(dates, columns, matrix rows)

    /// A table whose rows are in order of time.
    let inline undated (columns: string list) (rows: ^M) : Table = Table.Undated(columns, matrix rows)

    /// Reads delimited text or an .xlsx workbook. A fault raises a ModelException that names the line.
    let read (path: string) : Table = TableFile.Read path

    /// As `read`, for a file that is ambiguous.
    let readWith (spec: TableSpec) (path: string) : Table =
        let options =
            TableFileOptions(
                Sheet = Option.toObj spec.Sheet,
                DateOrder = Option.toNullable spec.DateOrder,
                DecimalMark = Option.toNullable spec.DecimalMark,
                Encoding = Option.toObj spec.Encoding,
                Separator = Option.toNullable spec.Separator,
                ValueColumn = Option.toObj spec.ValueColumn
            )

        TableFile.Read(path, options)

    /// As `read`, with every setting that a model file has: `TableFileOptions(Unit = NumberUnit.Percent, Table = 2)`.
    let readUsing (options: TableFileOptions) (path: string) : Table = TableFile.Read(path, options)

    /// Reads several files, such as one for each ticker, and joins them on their dates.
    let readAll (paths: string list) : Table = TableFile.ReadAll paths

    /// As `readAll`, with these settings for each file.
    let readAllUsing (options: TableFileOptions) (paths: string list) : Table = TableFile.ReadAll(paths, options)

    /// Reads a number for each name, such as an index's weights or a broker's positions.
    let readVector (path: string) : ModelVector = TableFile.ReadVector path

    /// As `readVector`, with settings: `TableFileOptions(ValueColumn = "Quantity")`.
    let readVectorUsing (options: TableFileOptions) (path: string) : ModelVector = TableFile.ReadVector(path, options)

    /// The date of each row, if the table has dates.
    let dates (table: Table) : DateTime list option = Option.ofObj table.Dates |> Option.map List.ofSeq

/// Where the loadings of a market's assets on its factors come from.
[<RequireQualifiedAccess>]
module Factors =
    /// Given loadings, with a row for each asset.
    let inline ofLoadings (loadings: ^A) : FactorSource = FactorSource.Given(matrix loadings)

    /// Given loadings A, with the Ω and D of Σ = AΩAᵀ + D, which the estimator `Estimator.FactorModel` needs.
    let inline ofModel (loadings: ^A, covariance: ^M, specificVariances: ^V) : FactorSource =
        FactorSource.Given(matrix loadings, matrix covariance, vector specificVariances)

    /// Loadings by regression on the returns of these factor prices.
    let ofPrices (prices: Table) : FactorSource = FactorSource.Prices prices

    /// Loadings by regression on these factor returns.
    let ofReturns (returns: Table) : FactorSource = FactorSource.Returns returns

    /// The eigenvectors of the covariance with the largest eigenvalues.
    let principalComponents (count: int) : FactorSource = FactorSource.PrincipalComponents count

    /// Names the factors. Where they have names already, these select and order.
    let named (names: string list) (factors: FactorSource) : FactorSource = factors.Named names
