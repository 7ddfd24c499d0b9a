namespace Dtr.Core.Imports;

internal sealed class NoSuchImportException(long id)
    : DtrException($"There is no import {id}. dtr imports lists them.");
