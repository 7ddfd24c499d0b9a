using Dtr.Core.Formats;

namespace Dtr.Core.Subjects;

internal sealed class NoSuchSubjectException(string subject)
    : DtrException(
        $"There is no subject {Text.Quote(subject)}. Ids are exact text: letter case and leading zeros count."
    );
